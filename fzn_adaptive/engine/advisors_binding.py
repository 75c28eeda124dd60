"""The binding of csrc/adaptive/advisors/api.h."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fzn_adaptive.engine._native import ffi, lib
from fzn_adaptive.engine.buffers import pointer
from fzn_adaptive.engine.engine import Engine

if TYPE_CHECKING:
    from numpy.typing import NDArray

METRICS: tuple[str, ...] = tuple(
    name.removeprefix("METRIC_").lower().replace("_", "-")
    for _, name in sorted(ffi.typeof("Metric").elements.items())[:-1]
)

TRACED_DECISION = np.dtype(
    [
        ("support", np.float32, lib.ADVISOR_COUNT),
        ("is_top", np.bool_, lib.ADVISOR_COUNT),
        ("is_forced", np.bool_),
        ("value", np.int64),
        *((name, np.uint64) for name in ("nodes_before", "digression")),
        *((name, np.uint32) for name in ("variable", "depth", "level")),
        *((name, np.uint32) for name in ("variable_choices", "value_choices", "root_values")),
        *((name, np.uint32) for name in ("open_variables", "relations")),
        *((name, np.float64) for name in ("tightness", "domain_size")),
    ],
    align=True,
)


def set_advisors(engine: Engine, weights: NDArray[np.float64], *, training: bool) -> None:
    assert len(weights) == lib.ADVISOR_COUNT
    engine.call(lib.engine_set_advisors, pointer(weights, "double", np.float64), training)


def trace(engine: Engine) -> NDArray[Any]:
    count = ffi.new("uint32_t *")
    decisions = lib.engine_trace(engine.handle, count)
    size = count[0] * ffi.sizeof("TracedDecision")
    return np.frombuffer(ffi.buffer(decisions, size)[:] if size else b"", TRACED_DECISION)


def measure_choices(engine: Engine, metric: str, variable: int = 0) -> list[float]:
    results, count = ffi.new("double[1000]"), ffi.new("uint32_t *")
    engine.call(lib.engine_measure_choices, METRICS.index(metric), variable, results, count)
    return list(results[0 : count[0]])
