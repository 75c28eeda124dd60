"""The binding of csrc/engine/relaxation/api.h."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fzn_adaptive.engine._native import ffi, lib
from fzn_adaptive.engine.buffers import c_integers, c_terms, constant
from fzn_adaptive.engine.engine import Engine, Outcome

if TYPE_CHECKING:
    from numpy.typing import NDArray

CUT_FAMILIES = ("gomory", "mir", "cover", "clique", "zero-half")


class Relaxed(NamedTuple):
    outcome: Outcome
    has_rows: bool
    is_solved: bool
    bound: float  # an estimate, on the cost; -inf without an objective
    fractional: int  # columns
    has_sought_cuts: bool


class RelaxationCounts(NamedTuple):
    columns: int = 0
    rows: int = 0
    active_rows: int = 0
    cuts: int = 0
    solves: int = 0
    iterations: int = 0
    conflicts: int = 0
    ticks: int = 0


def relax(
    engine: Engine, *, entries: int, ticks: int, cuts: Iterable[str] = (), with_clauses: bool = True
) -> Relaxed:
    families = sum(constant("CUTS", family) for family in cuts)
    work, report = (
        ffi.new("RootWork *", [entries, with_clauses, families, ticks]),
        ffi.new("RootReport *"),
    )
    outcome = engine.call(lib.engine_relax, work, report)
    has_rows = report.status != lib.RELAXED_IN_VAIN
    is_solved = report.status == lib.RELAXED_OPTIMALLY
    return Relaxed(
        outcome, has_rows, is_solved, report.bound, report.fractional, report.has_sought_cuts
    )


def drop_relaxation(engine: Engine) -> None:
    lib.engine_drop_relaxation(engine.handle)


def relaxation_counts(engine: Engine) -> RelaxationCounts:
    counts = lib.engine_relaxation_counts(engine.handle)
    fields = RelaxationCounts._fields if counts else ()
    return RelaxationCounts(*(getattr(counts, field) for field in fields))


def relaxed_distances(
    engine: Engine, terms: NDArray[np.int32], values: NDArray[np.int64]
) -> NDArray[np.float64]:
    distances = np.empty(len(terms))
    buffer = ffi.from_buffer("double[]", distances)
    lib.engine_relaxed_distances(
        engine.handle, c_terms(terms), c_integers(values), len(terms), buffer
    )
    return distances
