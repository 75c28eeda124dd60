"""The binding of csrc/engine/continuous/api.h."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fzn_adaptive.engine._native import ffi, lib
from fzn_adaptive.engine.buffers import pointer
from fzn_adaptive.engine.engine import Engine

_STATUSES = ("optimal", "unbounded", "feasible", "infeasible", "unknown")


class MixedRow(NamedTuple):
    """The header explains the fields."""

    entries: dict[int, float]
    lower: float
    upper: float
    condition: int = 0
    is_strict: bool = False


class Settlement(NamedTuple):
    status: str
    bound: float
    values: list[float]  # per column


class MixedProgram:
    """Threads can share it once its objective is set."""

    def __init__(
        self,
        *,
        terms: Sequence[int],
        link_count: int,
        steps: Sequence[float],
        bounds: Sequence[tuple[float, ...]],
        costs: dict[int, float],
        box: float,
        rows: Sequence[MixedRow],
        relaxed_rows: Sequence[MixedRow],
        defines_objective: bool,
    ) -> None:
        self.terms = np.array(terms, np.int32)
        self.links = self.terms[:link_count]
        self.defines_objective = defines_objective
        self.has_strict_rows = any(row.is_strict for row in rows)
        self._steps = steps
        self._buffers: list[Any] = []
        all_costs = [costs.get(column, 0) for column in range(len(bounds))]
        numbers = steps, *zip(*bounds, strict=True), all_costs
        fields = [link_count, len(terms), len(bounds), self._array(terms, "int32_t", np.int32)]
        fields += [self._array(array, "double", np.float64) for array in numbers]
        fields += [box, self._rows(rows), self._rows(relaxed_rows), -1, 1, defines_objective]
        self._handle = ffi.new("MixedProgram *", fields)

    def set_objective(self, term: int, step: float) -> None:
        self._handle.objective, self._handle.objective_step = term, step

    def add_to(self, engine: Engine) -> None:
        engine.call(lib.engine_add_program, engine.keep_alive(self)._handle)

    def settle(self, links: Sequence[int]) -> Settlement:
        values = np.zeros(self._handle.column_count)
        values[: len(links)] = [x * step for x, step in zip(links, self._steps, strict=False)]
        found = ffi.new("Settlement *")
        if lib.settle_program(self._handle, ffi.from_buffer("double[]", values), found):
            raise MemoryError
        return Settlement(_STATUSES[found.status], found.bound, values.tolist())

    def _array(self, items: Any, c_type: str, dtype: type[np.generic]) -> Any:
        self._buffers.append(pointer(np.array(items, dtype), c_type, dtype))
        return self._buffers[-1]

    def _rows(self, rows: Sequence[MixedRow]) -> list[Any]:
        starts = np.cumsum([0, *(len(row.entries) for row in rows)])
        return [
            len(rows),
            self._array(starts, "uint32_t", np.uint32),
            self._array([x for row in rows for x in row.entries], "uint32_t", np.uint32),
            self._array([a for row in rows for a in row.entries.values()], "double", np.float64),
            self._array([row.lower for row in rows], "double", np.float64),
            self._array([row.upper for row in rows], "double", np.float64),
            self._array([row.condition for row in rows], "int32_t", np.int32),
            self._array([row.is_strict for row in rows], "uint8_t", np.uint8),
        ]


def has_guessed(engine: Engine) -> bool:
    return bool(lib.engine_has_guessed(engine.handle))
