"""What a neighbourhood leaves open, and the terms in which the kinds of neighbourhood say so."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from fzn_adaptive.engine.parts_binding import OPEN_ALWAYS, OPEN_NEVER, Restrictor
from fzn_adaptive.flatzinc.model import Integers, Terms

Openness: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.uint8]]"

NO_TERMS: Terms = np.empty(0, np.int32)
NO_ROWS: Integers = np.empty((0, 3), np.int64)


class Holding:
    """Variables that keep their values unless they are freed. All others go with them."""

    def __init__(self, restrictor: Restrictor, terms: Terms) -> None:
        self._roots = restrictor.whole.description.roots
        self._openness = restrictor.holding(terms)

    def openness(self, free: Terms, fixed: Sequence[Terms]) -> Openness:
        openness = self._openness.copy()
        for terms, state in [(free, OPEN_ALWAYS), (np.concatenate([NO_TERMS, *fixed]), OPEN_NEVER)]:
            roots = self._roots[terms]
            openness[roots[roots >= 0]] = state
        return openness


class Cut(NamedTuple):
    """The rows are those of a Restriction."""

    holding: Holding
    free: Terms
    fixed: Terms = NO_TERMS  # although they are not held
    bounds: Integers = NO_ROWS
    choices: Integers = np.empty((0, 2), np.int64)
    precedences: Integers = NO_ROWS
    block: Terms = NO_TERMS
    is_schedule: bool = False  # the free variables are start times, and early ones are best


class Cutter(Protocol):
    """A kind of neighbourhood."""

    def is_usable(self) -> bool: ...

    def cut(self, values: Integers, free_share: float) -> Cut:
        """Around a solution."""


def how_many(share: float, count: int, chance: "np.random.Generator") -> int:
    """At least two of at least two. Rounding is random, so that every share makes a difference."""
    return min(max(int(share * count + chance.random()), 2), count)
