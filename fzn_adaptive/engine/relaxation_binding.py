"""The binding of csrc/engine/relaxation/api.h."""

from typing import NamedTuple

from fzn_adaptive.engine._native import ffi, lib
from fzn_adaptive.engine.engine import Engine, Outcome


class Relaxed(NamedTuple):
    outcome: Outcome
    is_usable: bool
    is_solved: bool
    bound: float  # an estimate, on the cost


def relax(engine: Engine, *, entries: int, ticks: int) -> Relaxed:
    report = ffi.new("RelaxationReport *")
    outcome = engine.call(lib.engine_relax, entries, ticks, report)
    status = report.status
    return Relaxed(
        outcome, status != lib.RELAXED_IN_VAIN, status == lib.RELAXED_OPTIMALLY, report.bound
    )
