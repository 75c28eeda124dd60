"""The binding of csrc/local/api.h."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fzn_adaptive.engine._native import ffi, lib
from fzn_adaptive.engine.buffers import c_integers, c_terms
from fzn_adaptive.engine.engine import Outcome, RefusedError

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from fzn_adaptive.engine.model_binding import Problem


class LocalSlice(NamedTuple):
    """A stretch of search; csrc/local/api.h explains the fields."""

    ticks: int
    first_temperature: float = 0
    last_temperature: float = 0
    decay: float = 0
    compounds: float = 0.3
    samples: int = 12


class LocalSearch:
    """On a concluded problem. One that has ended answers every call with the reason."""

    def __init__(self, problem: Problem, seed: int) -> None:
        handle = lib.local_new(seed)
        if not handle:
            raise MemoryError
        self._handle = ffi.gc(handle, lib.local_free)
        self._problem = problem
        self._term_count = problem.size().terms
        self.counts = lib.local_counts(handle)  # live

    def load(self) -> Outcome:
        return self._call(lib.local_load, self._problem.handle)

    def start(
        self, terms: NDArray[np.int32], values: NDArray[np.int64], *, scatters: bool = False
    ) -> Outcome:
        assert len(terms) == len(values)
        return self._call(lib.local_start, c_terms(terms), c_integers(values), len(terms), scatters)

    def shake(self, moves: int) -> Outcome:
        return self._call(lib.local_shake, moves)

    def beat(self, objective: int) -> None:
        lib.local_beat(self._handle, objective)

    def search(self, plan: LocalSlice) -> Outcome:
        return self._call(lib.local_search, ffi.new("LocalSlice *", plan))

    def solution(self) -> NDArray[np.int64]:
        """Not yet postsolved."""
        return self._values(lib.local_solution)

    def near_miss(self) -> NDArray[np.int64]:
        return self._values(lib.local_near_miss)

    def audit(self, moves: int) -> Outcome:
        """Raises RefusedError on a fault."""
        return self._call(lib.local_audit, moves)

    def stop(self) -> None:
        """Safe from any thread."""
        lib.local_stop(self._handle)

    def _values(self, fill: Any) -> NDArray[np.int64]:
        values = np.empty(self._term_count, np.int64)
        fill(self._handle, ffi.from_buffer("int64_t[]", values))
        return values

    def _call(self, function: Any, *arguments: Any) -> Outcome:
        code = function(self._handle, *arguments)
        if code == lib.OUTCOME_OUT_OF_MEMORY:
            raise MemoryError
        if code == lib.OUTCOME_REFUSED:
            raise RefusedError(ffi.string(lib.local_refusal(self._handle)).decode(), 0)
        return Outcome(code)
