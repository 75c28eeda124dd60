"""The binding of csrc/audit/simplex_api.h: the simplex by itself, for tests and benchmarks."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fzn_adaptive.engine._native import ffi, lib
from fzn_adaptive.engine.engine import UNLIMITED, Engine

if TYPE_CHECKING:
    from numpy.typing import NDArray

_STATUSES = ("optimal", "infeasible", "cut off", "unfinished")


class LinearProgram(NamedTuple):
    """To be minimised. Row i has the entries from starts[i] up to starts[i + 1]."""

    costs: NDArray[np.float64]
    column_lower: NDArray[np.float64]
    column_upper: NDArray[np.float64]
    row_lower: NDArray[np.float64]
    row_upper: NDArray[np.float64]
    starts: NDArray[np.uint32]
    columns: NDArray[np.uint32]
    coefficients: NDArray[np.float64]


class LinearSolution(NamedTuple):
    status: str
    objective: float
    iterations: int  # of all solves so far
    ticks: int
    values: NDArray[np.float64]
    multipliers: NDArray[np.float64]  # the dual values, or a Farkas ray
    is_slack: NDArray[np.bool_]


def _c_array(array: Any) -> Any:
    kinds = {"float64": "double[]", "uint32": "uint32_t[]", "bool": "bool[]"}
    return ffi.from_buffer(kinds[array.dtype.name], array)


def _c_program(program: LinearProgram) -> Any:
    counts = [len(program.costs), len(program.row_lower)]
    return ffi.new("LinearProgram *", [*counts, *map(_c_array, program)])


def _check(outcome: int) -> None:
    if outcome != lib.OUTCOME_OK:
        raise MemoryError


class Simplex:
    def __init__(self, program: LinearProgram) -> None:
        self._handle = ffi.gc(lib.lone_simplex_new(), lib.lone_simplex_free)
        self._columns, self._rows = len(program.costs), 0
        self.extend(program)

    def extend(self, program: LinearProgram) -> None:
        """Adds its rows, and takes over its columns' bounds."""
        _check(lib.lone_simplex_add(self._handle, _c_program(program)))
        self._rows += len(program.row_lower)

    def delete_rows(self, is_deleted: NDArray[np.bool_]) -> None:
        _check(lib.lone_simplex_delete(self._handle, _c_array(is_deleted)))
        self._rows -= int(is_deleted.sum())

    def solve(self, ticks: int = UNLIMITED) -> LinearSolution:
        arrays = np.zeros(self._columns), np.zeros(self._rows), np.zeros(self._rows, np.bool_)
        found = ffi.new("LinearSolution *", [0, 0, 0, 0, *map(_c_array, arrays)])
        _check(lib.lone_simplex_solve(self._handle, ticks, found))
        status = _STATUSES[found.status]
        return LinearSolution(status, found.objective, found.iterations, found.ticks, *arrays)

    def tableau_multipliers(self, column: int) -> NDArray[np.float64] | None:
        """None unless the column is basic."""
        multipliers = np.zeros(self._rows)
        is_basic = lib.lone_simplex_tableau(self._handle, column, _c_array(multipliers))
        return multipliers if is_basic else None


def export_relaxation(engine: Engine) -> LinearProgram:
    """All rows of the pool, of a relaxation that has been built."""
    sizes = ffi.new("LinearProgram *")
    entries = lib.engine_export_relaxation(engine.handle, sizes)
    columns, rows = sizes.column_count, sizes.row_count
    program = LinearProgram(
        costs=np.zeros(columns),
        column_lower=np.zeros(columns),
        column_upper=np.zeros(columns),
        row_lower=np.zeros(rows),
        row_upper=np.zeros(rows),
        starts=np.zeros(rows + 1, np.uint32),
        columns=np.zeros(entries, np.uint32),
        coefficients=np.zeros(entries),
    )
    lib.engine_export_relaxation(engine.handle, _c_program(program))
    return program
