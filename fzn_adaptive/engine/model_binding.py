"""The binding of csrc/model/api.h, csrc/translate/api.h and csrc/presolve/api.h."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import cache
from itertools import count, takewhile
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fzn_adaptive.caching import cached_property
from fzn_adaptive.engine._native import ffi, lib
from fzn_adaptive.engine.buffers import c_integers, c_terms, pointer

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from fzn_adaptive.engine.flatzinc_binding import NativeModel


class Size(NamedTuple):
    terms: int  # the length of a solution
    rows: int  # constraints, with those that were removed
    integers: int
    booleans: int
    constraints: int
    entries: int  # terms in constraints
    ticks: int  # of the work on it so far


class ObjectiveSum(NamedTuple):
    """In every solution, objective = constant + sum(weights * terms).

    The terms are distinct variables, and no weight is zero.
    """

    terms: NDArray[np.int32]
    weights: NDArray[np.int64]
    constant: int


class Description(NamedTuple):
    """Per term."""

    bounds: NDArray[np.int64]  # rows of lower and upper
    roots: NDArray[np.int32]  # terms that are affine in one another share one; -1 for no variable


def predicate_lines() -> list[str]:
    """As csrc/translate/api.h describes them."""
    text = ffi.new("char[]", lib.list_predicates(ffi.NULL, 0) + 1)
    lib.list_predicates(text, len(text))
    return str(ffi.string(text).decode()).splitlines()


def pass_names() -> list[str]:
    return _names(lib.presolve_pass_name)


@cache
def _names(name_of: Callable[[int], Any]) -> list[str]:
    return [ffi.string(name).decode() for name in takewhile(bool, map(name_of, count()))]


class Problem:
    """The C model, which stands between FlatZinc and the solvers. It keeps FlatZinc's terms.

    One that turns out to have no solution, or is refused, says so to the engine that loads it.
    """

    def __init__(self) -> None:
        handle = lib.model_new()
        if not handle:
            raise MemoryError
        self.handle = ffi.gc(handle, lib.model_free)
        self.has_ended = False

    @classmethod
    def translated(
        cls, flatzinc: NativeModel, left_out: NDArray[np.bool_] | None = None
    ) -> Problem:
        """`left_out` has a flag for each FlatZinc constraint."""
        problem = cls()
        problem._call(lib.model_translate, flatzinc.handle, pointer(left_out, "uint8_t", np.uint8))
        return problem

    def restate(
        self, objective: int | None, confined: NDArray[np.int64], *, maximize: bool
    ) -> None:
        """`confined` has rows of term, lower and upper bound."""
        term = -1 if objective is None else objective
        self._call(lib.model_restate, term, maximize, c_integers(confined), len(confined))

    def keep(self, terms: NDArray[np.int32]) -> None:
        """Presolve will not eliminate these."""
        lib.model_flag(self.handle, c_terms(terms), len(terms), lib.TERM_KEPT)

    def pin(self, terms: NDArray[np.int32]) -> None:
        """Nor lose a combination of their values that a solution has."""
        lib.model_flag(self.handle, c_terms(terms), len(terms), lib.TERM_KEPT | lib.TERM_PINNED)

    def presolve(
        self,
        ticks: int,
        *,
        may_lose_solutions: bool,
        skipped_passes: Collection[str] = (),
        known_solution: NDArray[np.int64] | None = None,
    ) -> dict[str, int]:
        """Returns how often it made each reduction."""
        skipped = sum(1 << pass_names().index(name) for name in skipped_passes)
        known = c_integers(known_solution)
        fields = [may_lose_solutions, ticks, skipped, known, len(known) if known else 0]
        names = _names(lib.presolve_reduction_name)
        counts = ffi.new("uint64_t[]", len(names))
        self._call(lib.model_presolve, ffi.new("PresolveSettings *", fields), counts)
        return {name: made for name, made in zip(names, counts, strict=True) if made}

    def conclude(self) -> None:
        """From now on it is only read, so threads can share it."""
        self._call(lib.model_conclude)

    def stop(self) -> None:
        """Safe from any thread."""
        lib.model_stop(self.handle)

    def size(self) -> Size:
        size = lib.model_size(self.handle)
        return Size._make(getattr(size, field) for field in Size._fields)

    @cached_property
    def description(self) -> Description:
        """Of a concluded problem, as is `objective_sum`."""
        terms = self.size().terms
        bounds, roots = np.empty((terms, 2), np.int64), np.empty(terms, np.int32)
        lib.model_describe(self.handle, c_integers(bounds), c_terms(roots))
        return Description(bounds, roots)

    @cached_property
    def objective_sum(self) -> ObjectiveSum:
        """The finest that was found; it is empty if there is no objective."""
        constant = ffi.new("int64_t *")
        length = lib.model_objective_terms(self.handle, ffi.NULL, ffi.NULL, 0, constant)
        terms, weights = np.empty(length, np.int32), np.empty(length, np.int64)
        arrays = c_terms(terms), c_integers(weights)
        lib.model_objective_terms(self.handle, *arrays, length, constant)
        return ObjectiveSum(terms, weights, constant[0])

    def postsolve(self, values: NDArray[np.int64]) -> None:
        """Completes, in place, an assignment of its variables to a value for every term."""
        code = lib.model_postsolve(self.handle, ffi.from_buffer("int64_t[]", values))
        if code == lib.OUTCOME_OUT_OF_MEMORY:
            raise MemoryError
        if code != lib.OUTCOME_OK:
            raise RuntimeError("postsolve found no value for a variable")

    def spread(self, per_row: NDArray[np.float64], sources: int) -> NDArray[np.float64]:
        """Shares out each row's amount among the FlatZinc constraints that it came from."""
        per_source = np.zeros(sources)
        arrays = (pointer(array, "double", np.float64) for array in (per_row, per_source))
        if not self.has_ended and lib.model_spread(self.handle, *arrays) != lib.OUTCOME_OK:
            raise MemoryError
        return per_source

    def _call(self, function: Any, *arguments: Any) -> None:
        code = function(self.handle, *arguments)
        if code == lib.OUTCOME_OUT_OF_MEMORY:
            raise MemoryError
        self.has_ended = code != lib.OUTCOME_OK
