"""Which decision variables a neighbourhood search frees."""

from math import ceil
from typing import TypeAlias

import numpy as np

from fzn_adaptive.caching import cached_property
from fzn_adaptive.engine.model_binding import ObjectiveSum
from fzn_adaptive.engine.relaxation_binding import relaxed_distances
from fzn_adaptive.flatzinc.model import INT64_MIN, Integers, Terms
from fzn_adaptive.search.arms.lns import Kept
from fzn_adaptive.search.root_relaxation import RootRelaxation
from fzn_adaptive.search.session import Session

Mask: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]"

FEWEST_VARIABLES = 4
# Weights in the draw of free variables, where the relaxation says nothing or agrees.
_UNKNOWN_DISTANCE, _LEAST_DISTANCE = 0.1, 0.02
_NO_SEEDS = np.empty(0, np.int32)


class RandomVariables:
    """Also the base of the others, which choose the free variables with more care."""

    def __init__(self, session: Session, chance: "np.random.Generator") -> None:
        self._session = session
        self._chance = chance

    @property
    def _terms(self) -> Terms:
        return self._session.network.terms

    def is_usable(self) -> bool:
        return len(self._terms) >= FEWEST_VARIABLES

    def keep(self, incumbent: Integers, free_share: float) -> Kept:
        terms = self._chance.permutation(self._terms[~self._free(incumbent, free_share)])
        return Kept(terms, incumbent[terms], incumbent[terms])

    def _free(self, incumbent: Integers, share: float) -> Mask:
        return self._chance.random(len(self._terms)) < share

    def _stretch(self, share: float) -> tuple[float, float]:
        """A part of [0, 1] of this length, or less at either end: every point is as likely."""
        start = self._chance.uniform(-share, 1)
        return max(start, 0), min(start + share, 1)


class GivenVariables(RandomVariables):
    """relax_and_reconstruct: the model names the variables, and the share that is kept."""

    def __init__(
        self, session: Session, chance: "np.random.Generator", terms: Terms, percent: int
    ) -> None:
        super().__init__(session, chance)
        self._given = terms
        self._kept_share = percent / 100

    def is_usable(self) -> bool:
        return True

    def keep(self, incumbent: Integers, free_share: float) -> Kept:
        terms = self._given[self._chance.random(len(self._given)) < self._kept_share]
        return Kept(terms, incumbent[terms], incumbent[terms])


class ConnectedVariables(RandomVariables):
    """Variables that share constraints."""

    def _free(self, incumbent: Integers, share: float) -> Mask:
        size = ceil(share * len(self._terms))
        return self._session.engine.grow_region(self._seeds(incumbent, size), size)

    def _seeds(self, incumbent: Integers, size: int) -> Terms:
        return _NO_SEEDS


class CostlyVariables(ConnectedVariables):
    """The variables behind the terms of the objective that are furthest from their best."""

    @property
    def _sum(self) -> ObjectiveSum:
        return self._session.problem.objective_sum

    def is_usable(self) -> bool:
        return super().is_usable() and len(self._sum.terms) > 2

    def _seeds(self, incumbent: Integers, size: int) -> Terms:
        terms, weights = self._sum.terms, self._session.sign * self._sum.weights.astype(float)
        lower, upper = self._session.engine.all_root_bounds(terms).astype(float).T
        excess = weights * (incumbent[terms] - np.where(weights > 0, lower, upper))
        costly = np.flatnonzero(excess > 0)
        # Sampling without replacement, in proportion to the excess (Efraimidis and Spirakis, 2006).
        keys = self._chance.exponential(size=len(costly)) / excess[costly]
        return terms[costly[np.argsort(keys)[: self._chance.integers(1, size // 4 + 2)]]]


class DisputedVariables(RandomVariables):
    """RINS (Danna, Rothberg and Le Pape, 2005): where the relaxation and the incumbent differ."""

    def __init__(
        self, session: Session, chance: "np.random.Generator", root: RootRelaxation
    ) -> None:
        super().__init__(session, chance)
        self._root = root

    def is_usable(self) -> bool:
        root = self._root
        return super().is_usable() and root.is_solved and (root.insists or root.raises_bound)

    def _free(self, incumbent: Integers, share: float) -> Mask:
        distances = relaxed_distances(self._session.engine, self._terms, incumbent[self._terms])
        weights = np.where(distances < 0, _UNKNOWN_DISTANCE, distances + _LEAST_DISTANCE)
        keys = self._chance.exponential(size=len(weights)) / weights
        return keys <= np.quantile(keys, share)


class ArraySegments(RandomVariables):
    """The same one or two stretches of every array, so that parallel arrays stay aligned."""

    def _free(self, incumbent: Integers, share: float) -> Mask:
        pieces = int(self._chance.integers(1, 3))
        free = np.zeros(len(self._terms), np.bool_)
        for _ in range(pieces):
            start, end = self._stretch(share / pieces)
            free |= (start <= self._ends) & (self._starts <= end)
        return free

    @cached_property
    def _starts(self) -> "np.ndarray[tuple[int, ...], np.dtype[np.float64]]":
        """Where in its array each variable's place begins, between 0 and 1."""
        lengths = [array.stop - array.start for array in self._session.network.arrays]
        return np.concatenate([np.arange(length) / length for length in lengths])

    @cached_property
    def _ends(self) -> "np.ndarray[tuple[int, ...], np.dtype[np.float64]]":
        following = np.append(self._starts[1:], 0)
        return np.where(following > 0, following, 1)


class ValueWindow(RandomVariables):
    """The variables of one array whose values lie close together: for start times, a time window.

    Those with greater values may fall, since that is how a schedule closes up behind a window.
    Arrays of the same length follow the chosen one, and all others are free.
    """

    @cached_property
    def _arrays(self) -> list[Terms]:
        model = self._session.model
        arrays = [self._terms[array] for array in self._session.network.arrays]
        return [
            terms
            for terms in arrays
            if len(terms) >= FEWEST_VARIABLES
            and (model.upper[terms] - 1 > model.lower[terms]).any()
        ]

    def is_usable(self) -> bool:
        return bool(self._arrays)

    def keep(self, incumbent: Integers, free_share: float) -> Kept:
        leader = self._arrays[self._chance.integers(len(self._arrays))]
        order = np.lexsort([self._chance.random(len(leader)), incumbent[leader]])
        start, end = (round(point * len(order)) for point in self._stretch(free_share))
        outside = np.concatenate([order[:start], order[end:]])
        followers = [
            self._terms[array][outside]
            for array in self._session.network.arrays
            if array.stop - array.start == len(leader) and self._terms[array.start] != leader[0]
        ]
        terms = np.concatenate([*followers, leader[outside]])
        lower = incumbent[terms]
        if self._chance.random() < 0.5:
            lower[len(terms) - (len(order) - end) :] = INT64_MIN
        return Kept(terms, lower, incumbent[terms])


KINDS: dict[str, type[RandomVariables]] = {
    "lns-random": RandomVariables,
    "lns-graph": ConnectedVariables,
    "lns-segment": ArraySegments,
    "lns-window": ValueWindow,
    "lns-cost": CostlyVariables,
}
