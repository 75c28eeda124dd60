"""The binding of csrc/model/parts/api.h."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fzn_adaptive.engine._native import ffi, lib
from fzn_adaptive.engine.buffers import c_bytes, c_integers, c_terms, pointer
from fzn_adaptive.engine.model_binding import Problem

if TYPE_CHECKING:
    from collections.abc import Sequence

    from numpy.typing import NDArray

OPEN_NEVER: int = lib.OPEN_NEVER
OPEN_ALWAYS: int = lib.OPEN_ALWAYS
ONE = 1  # the term that is this constant


class Restriction(NamedTuple):
    """csrc/model/parts/api.h explains the fields."""

    values: NDArray[np.int64]
    openness: NDArray[np.uint8]
    named: NDArray[np.int32] = np.empty(0, np.int32)
    bounds: NDArray[np.int64] = np.empty((0, 3), np.int64)  # rows of term, lower, upper
    choices: NDArray[np.int64] = np.empty((0, 2), np.int64)  # rows of term, value
    precedences: NDArray[np.int64] = np.empty((0, 3), np.int64)  # rows of start, duration, next
    block: NDArray[np.int32] = np.empty(0, np.int32)


class Restrictor:
    """Cuts parts from a concluded problem that has a solution."""

    def __init__(self, whole: Problem) -> None:
        handle = lib.restrictor_new(whole.handle)
        if not handle:
            raise MemoryError
        self.handle = ffi.gc(handle, lib.restrictor_free)
        self.whole = whole
        self.term_count = whole.size().terms

    def holding(self, terms: NDArray[np.int32]) -> NDArray[np.uint8]:
        """The openness under which these keep their values, and the rest go with them."""
        openness = np.empty(self.term_count, np.uint8)
        lib.restrictor_hold(self.handle, c_terms(terms), len(terms), c_bytes(openness))
        return openness

    def arguments(self, kind: str, positions: Sequence[int]) -> list[list[NDArray[np.int32]]]:
        """Of each constraint of this kind."""
        return [
            [self._list(lib.model_argument, constraint, position) for position in positions]
            for constraint in self._list(lib.model_find_globals, kind.encode()).tolist()
        ]

    def costs(self, term: int, first: int, count: int) -> NDArray[np.float64] | None:
        """Of the values from `first` on, if the term indexes a table."""
        costs = np.empty(count)
        buffer = ffi.from_buffer("double[]", costs)
        return costs if lib.restrictor_look_up(self.handle, term, first, count, buffer) else None

    def _list(self, function: Any, *arguments: object) -> NDArray[np.int32]:
        items = np.empty(function(self.whole.handle, *arguments, ffi.NULL, 0), np.int32)
        function(self.whole.handle, *arguments, c_terms(items), len(items))
        return items


class Part(Problem):
    """What a restriction leaves of a problem. It has terms of its own."""

    def __init__(self, restrictor: Restrictor, restriction: Restriction) -> None:
        super().__init__()
        values, openness, named, bounds, choices, precedences, block = restriction
        assert len(values) == len(openness) == restrictor.term_count
        arrays = [
            *(c_integers(values), c_bytes(openness), c_terms(named)),
            pointer(bounds, "TermBounds", np.int64),
            pointer(choices, "TermValue", np.int64),
            pointer(precedences, "TermPrecedence", np.int64),
            c_terms(block),
        ]
        counts = len(named), len(bounds), len(choices), len(precedences), len(block)
        given = ffi.new("Restriction *", [*arrays, *counts])
        # For each term of the whole, the part's or -1; and the reverse.
        self.places, sources = np.empty((2, len(values)), np.int32)
        maps = c_terms(self.places), c_terms(sources)
        self._call(lib.model_restrict, restrictor.handle, given, *maps)
        self.size_as_cut = self.size()
        self.sources = sources[: self.size_as_cut.terms]
        self._whole, self._values = restrictor.whole, values

    def lift(self, values: NDArray[np.int64]) -> NDArray[np.int64]:
        """From a solution of the part to one of the whole, both postsolved."""
        lifted = self._values.copy()
        lifted[self.sources] = values[: len(self.sources)]
        self._whole.postsolve(lifted)
        return lifted
