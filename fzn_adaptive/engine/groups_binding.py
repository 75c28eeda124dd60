"""The binding of csrc/adaptive/groups/api.h."""

from typing import NamedTuple

from fzn_adaptive.engine._native import ffi, lib
from fzn_adaptive.engine.engine import Engine, Outcome


class ShapeSummary(NamedTuple):
    groups: int
    cells: int
    learning_ticks: int
    failures: int
    fruitful_calls: int
    ticks: int


def find_groups(engine: Engine, ticks: int) -> tuple[Outcome, int]:
    """And the number of shapes."""
    count = ffi.new("uint32_t *")
    return engine.call(lib.engine_find_groups, ticks, count), count[0]


def describe_shapes(engine: Engine, count: int) -> list[ShapeSummary]:
    summaries = ffi.new("ShapeSummary[]", count)
    lib.engine_describe_shapes(engine.handle, summaries)
    return [ShapeSummary._make(getattr(s, f) for f in ShapeSummary._fields) for s in summaries]


def learn_shape(engine: Engine, shape: int) -> tuple[Outcome, int]:
    """And the number of groups that got a propagator."""
    groups = ffi.new("uint32_t *")
    return engine.call(lib.engine_learn_shape, shape, groups), groups[0]


def promote_shape(engine: Engine, shape: int) -> Outcome:
    return engine.call(lib.engine_promote_shape, shape)


def withdraw_shape(engine: Engine, shape: int) -> Outcome:
    return engine.call(lib.engine_withdraw_shape, shape)
