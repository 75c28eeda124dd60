"""Neighbourhoods that need to know nothing about the constraints' kinds."""

import numpy as np

from fzn_adaptive.flatzinc.model import Integers, Terms
from fzn_adaptive.search.arms.lns import Neighbourhood
from fzn_adaptive.search.parts.cuts import Cut, Holding, how_many
from fzn_adaptive.selectors.pool import Pool

_MOST_CLASSES = 200


class Borrowed:
    """A neighbourhood of the arms that work by assumptions."""

    def __init__(self, neighbourhood: Neighbourhood, holding: Holding, terms: Terms) -> None:
        self._neighbourhood = neighbourhood
        self._holding = holding
        self._terms = terms

    def is_usable(self) -> bool:
        return self._neighbourhood.is_usable()

    def cut(self, values: Integers, free_share: float) -> Cut:
        kept = self._neighbourhood.keep(values, free_share)
        is_fixed = kept.lower == kept.upper
        is_kept = np.zeros(len(values), np.bool_)
        is_kept[kept.terms[is_fixed]] = True
        bounds = np.stack(kept, axis=1, dtype=np.int64)[~is_fixed]
        return Cut(self._holding, self._terms[~is_kept[self._terms]], bounds=bounds)


class ValueClasses:
    """The variables of an array that have one of a few values: the contents of some bins."""

    def __init__(
        self, holding: Holding, arrays: list[Terms], bounds: Integers, chance: "np.random.Generator"
    ) -> None:
        self._holding = holding
        self._all = arrays
        self._chance = chance
        spans = [int(bounds[terms].max()) - int(bounds[terms].min()) for terms in arrays]
        self._arrays = [
            terms
            for terms, span in zip(arrays, spans, strict=True)
            if 2 <= span <= min(len(terms), _MOST_CLASSES)
        ]

    def is_usable(self) -> bool:
        return bool(self._arrays)

    def cut(self, values: Integers, free_share: float) -> Cut:
        leader = self._arrays[self._chance.integers(len(self._arrays))]
        classes, members = np.unique(values[leader], return_inverse=True)
        ranks = self._chance.permutation(len(classes))[members]
        count = how_many(free_share, len(classes), self._chance)
        # If two classes are too much, it takes some of each.
        is_sampled = self._chance.random(len(leader)) < free_share * len(classes) / min(count, 2)
        chosen = (ranks < count) & is_sampled
        free = [terms[chosen] if len(terms) == len(leader) else terms[:0] for terms in self._all]
        return Cut(self._holding, np.concatenate(free))


class Support:
    """If most variables have one value, keeps only some of those that have another.

    In a packing or a covering, that takes a few items out and lets any other in.
    """

    def __init__(
        self, holding: Holding, terms: Terms, bounds: Integers, chance: "np.random.Generator"
    ) -> None:
        self._holding = holding
        self._terms = terms
        self._chance = chance
        self._is_usable = 2 * np.count_nonzero(bounds[terms, 0] >= bounds[terms, 1] - 1) > len(
            terms
        )

    def is_usable(self) -> bool:
        return bool(self._is_usable)

    def cut(self, values: Integers, free_share: float) -> Cut:
        taken = values[self._terms]
        is_usual = taken == np.partition(taken, len(taken) // 2)[len(taken) // 2]
        others = self._terms[~is_usual]
        count = how_many(free_share, len(others), self._chance)
        free = [self._terms[is_usual], self._chance.choice(others, count, replace=False)]
        return Cut(self._holding, np.concatenate(free))


class Differences:
    """Where another good solution differs, as in crossover (Rothberg, 2007), and a few more."""

    def __init__(
        self, holding: Holding, terms: Terms, pool: Pool, chance: "np.random.Generator"
    ) -> None:
        self._holding = holding
        self._terms = terms
        self._pool = pool
        self._chance = chance

    def is_usable(self) -> bool:
        return len(self._pool) > 2

    def cut(self, values: Integers, free_share: float) -> Cut:
        agrees = self._pool.pick().values[self._terms] == values[self._terms]
        order = np.argsort(agrees + self._chance.random(len(agrees)))
        count = how_many(free_share, len(agrees), self._chance)
        return Cut(self._holding, self._terms[order[:count]])
