"""Large neighbourhood search (Shaw, 1998) inside the engine, which keeps what it learns.

The variables outside the neighbourhood are soft assumptions. Those that propagation or learning
rule out are dropped, so a neighbourhood widens by itself where it has to.
"""

from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple, Protocol

import numpy as np

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.flatzinc.model import INT64_MAX, INT64_MIN, Integers, Terms
from fzn_adaptive.search.arms.objective_step import ObjectiveStep
from fzn_adaptive.search.session import Session, Steps
from fzn_adaptive.selectors.sizes import resized

_CONFLICTS = 50
_SIDEWAYS_SHARE = 0.3


class Kept(NamedTuple):
    """Bounds on the variables outside a neighbourhood, in the order in which they are imposed."""

    terms: Terms
    lower: Integers
    upper: Integers


class Neighbourhood(Protocol):
    def is_usable(self) -> bool: ...

    def keep(self, incumbent: Integers, free_share: float) -> Kept: ...


class NeighbourhoodSearch:
    """Frees more after a neighbourhood that was exhausted, and less after one that was too hard."""

    proves = False
    clause_worth = 0

    def __init__(
        self,
        name: str,
        session: Session,
        neighbourhood: Neighbourhood,
        chance: "np.random.Generator",
        *,
        plateaus: bool,
        plans: Iterator[Slice] | None = None,
    ) -> None:
        self.name = name
        self.free_share = 0.15
        self._session = session
        self._neighbourhood = neighbourhood
        self._chance = chance
        conflicts = _CONFLICTS * session.run_scale
        self._plans = plans or repeat(Slice("vsids", guided=True, conflicts=conflicts))
        self._plateaus = plateaus
        self._runs = 0
        self._step = ObjectiveStep(session)

    def is_available(self) -> bool:
        return self._session.cost is not None and self._neighbourhood.is_usable()

    def run(self) -> Steps:
        session = self._session
        assert session.incumbent is not None
        kept = self._neighbourhood.keep(session.incumbent, self.free_share)
        rows = np.stack(kept, axis=1, dtype=np.int64)
        sideways = session.plateau_open and self._chance.random() < _SIDEWAYS_SHARE
        if sideways:
            rows = np.concatenate([self._shake(session.incumbent, kept.terms), rows])
        tolerance = max(int(len(rows) * self.free_share / 2), 2)
        plan = next(self._plans)._replace(
            plateau=self._plateaus, assumptions=rows, soft_count=len(rows), tolerance=tolerance
        )
        outcome = yield from self._step.run(plan, sideways=sideways)
        if outcome != Outcome.SOLUTION:
            self._runs += 1
            grows = outcome != Outcome.BUDGET_SPENT
            self.free_share = resized(self.free_share, self._runs, grows=grows)

    def _shake(self, incumbent: Integers, kept: Terms) -> Integers:
        """An assumption that moves one free variable, or the run would find the incumbent again."""
        is_free = np.zeros(len(incumbent), np.bool_)
        is_free[self._session.network.terms] = True
        is_free[kept] = False
        free = np.flatnonzero(is_free)
        if not len(free):
            return np.empty((0, 3), np.int64)
        term = int(free[self._chance.integers(len(free))])
        value = int(incumbent[term])
        lower, upper = self._session.engine.root_bounds(term)
        rises = value <= lower or (value < upper and self._chance.random() < 0.5)
        bounds = (min(value + 1, INT64_MAX), INT64_MAX) if rises else (INT64_MIN, value - 1)
        return np.array([[term, *bounds]], np.int64)
