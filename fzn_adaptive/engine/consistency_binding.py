"""The binding of csrc/adaptive/relations/api.h and csrc/adaptive/consistency/api.h."""

from __future__ import annotations

from collections.abc import Callable
from types import TracebackType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias
from weakref import ref

import numpy as np

from fzn_adaptive.engine._native import ffi, lib
from fzn_adaptive.engine.buffers import c_bytes, c_integers, c_terms, constant
from fzn_adaptive.engine.engine import STRENGTHS, UNLIMITED, Engine, Outcome

if TYPE_CHECKING:
    from numpy.typing import NDArray

# By their codes.
LEVELS = ("plain", "bc", "lpp", "ac", "h12", "maxrpc", "bsac", "sac", "poac", "lp")
STAGES = ("bc", "ac", "maxrpc", "bsac")

_SUMMARY = np.dtype(
    [("triangles", np.uint32), ("is_indirect", np.bool_), ("is_encoded", np.bool_)], align=True
)
RELATION_COUNTS = np.dtype(
    [(name, np.uint64) for name in ("revisions", "fruitful")]
    + [(name, np.uint64, len(STAGES)) for name in ("fruitful_by_stage", "deletions")]
)
TRIAL_COUNTS = np.dtype([(name, np.uint64) for name in ("calls", "fruitful", "ticks")])


class Recovery(NamedTuple):
    relations: NDArray[Any]  # with the fields of a RelationSummary
    wide_variables: int
    too_large: bool
    has_triangles: bool


class LevelCounts(NamedTuple):
    nodes: int
    calls: int
    removals: int
    ticks: int


class BatchCost(NamedTuple):
    """What the last batch of nodes at a depth has cost. At first there is none."""

    nodes: int
    cost: float
    greatest: float
    probe_ticks: int
    quality: int = 0
    refuted: int = 0  # nodes, by the relaxation


class Batch(NamedTuple):
    level: str
    nodes: int = 1
    tick_limit: int = UNLIMITED


class ProbeCounts(NamedTuple):
    """Arrays with the fields of RelationCounts and TrialCounts."""

    relations: NDArray[Any]
    variables: NDArray[Any]
    switches: list[dict[str, Any]]  # as in Engine.switches, by strength
    nodes: int
    ticks: int


class Account(NamedTuple):
    ticks: int
    conflicts: int


Chooser: TypeAlias = Callable[[int, BatchCost], Batch]


def _abort(kind: type[BaseException], error: BaseException, trace: TracebackType) -> None:
    """An exception cannot pass through C. Ctrl-C may raise one before the callback's first line."""
    engine, _ = ffi.from_handle(trace.tb_frame.f_locals["context"])
    engine().abort(error)


@ffi.def_extern(onerror=_abort)  # type: ignore[untyped-decorator]
def choose_level(context: Any, depth: int, batch: Any) -> None:
    _, chooser = ffi.from_handle(context)
    spent = BatchCost(
        batch.nodes,
        batch.cost,
        batch.greatest,
        batch.probe_ticks,
        batch.clause_quality,
        batch.refuted,
    )
    level, batch.nodes, batch.tick_limit = chooser(depth, spent)
    batch.level = constant("CONSISTENCY", level)


def recover_relations(
    engine: Engine, *, values: int, words: int, triangles: int, ticks: int
) -> Recovery:
    """If the engine has ended, there are no relations."""
    limits = ffi.new("RecoveryLimits *", [values, words, triangles, ticks])
    result = ffi.new("Recovery *")
    outcome = engine.call(lib.engine_recover_relations, limits, result)
    summaries = np.zeros(result.relations if outcome == Outcome.OK else 0, _SUMMARY)
    if len(summaries):
        buffer = ffi.from_buffer("RelationSummary[]", summaries)
        lib.engine_describe_relations(engine.handle, buffer)
    return Recovery(summaries, result.wide_variables, result.too_large, result.has_triangles)


def enforce(
    engine: Engine,
    level: str,
    *,
    within_probes: str = "ac",
    beside_lp: str = "plain",
    relations_lead: bool = True,
    encode_all: bool = False,
    chooser: Chooser | None = None,
    chosen_depths: int = 2**32 - 1,
    cost_in_time: bool = False,
) -> Outcome:
    context = engine.keep_alive(ffi.new_handle((ref(engine), chooser)))
    fields = [constant("CONSISTENCY", name) for name in (level, within_probes, beside_lp)]
    fields += [relations_lead, encode_all, lib.choose_level, context]
    fields += [chosen_depths if chooser else 0, cost_in_time]
    return engine.call(lib.engine_enforce, ffi.new("Enforcement *", fields))


def assign_levels(engine: Engine, relations: NDArray[Any], shaved: NDArray[np.bool_]) -> Outcome:
    """An index into LEVELS per relation, and whether each of the network's variables gets BSAC."""
    return engine.call(lib.engine_assign_levels, c_bytes(relations), c_bytes(shaved))


def level_counts(engine: Engine) -> dict[str, LevelCounts]:
    counts = lib.engine_level_counts(engine.handle)
    return {
        level: LevelCounts(*(getattr(counts[code], field) for field in LevelCounts._fields))
        for code, level in enumerate(LEVELS if counts else ())
    }


def probe_randomly(
    engine: Engine,
    *,
    relations: int,
    variables: int,
    probes: int,
    nodes: int,
    bsac_period: int,
    ticks: int = UNLIMITED,
) -> ProbeCounts:
    by_relation = np.zeros(relations, RELATION_COUNTS)
    by_variable = np.zeros(variables, TRIAL_COUNTS)
    by_switch = np.zeros((len(engine.switches()), 4), TRIAL_COUNTS)
    arrays = [ffi.from_buffer("RelationCounts[]", by_relation)]
    arrays += [ffi.from_buffer("TrialCounts[]", array) for array in (by_variable, by_switch)]
    probing = ffi.new("RandomProbes *", [probes, nodes, bsac_period, ticks, *arrays])
    before = engine.statistics.ticks
    engine.call(lib.engine_probe_randomly, probing)
    switches = [{name: row[code] for name, code in STRENGTHS.items()} for row in by_switch]
    spent = engine.statistics.ticks - before
    return ProbeCounts(by_relation, by_variable, switches, probing.total_nodes, spent)


def offer_equations(engine: Engine) -> Outcome:
    return engine.call(lib.engine_offer_equations)


def withdraw_offers(engine: Engine) -> Outcome:
    return engine.call(lib.engine_withdraw_offers)


def open_ledger(engine: Engine, ticks: int) -> Outcome:
    return engine.call(lib.engine_open_ledger, ticks)


def ledger_total(engine: Engine) -> Account:
    total = lib.engine_ledger_total(engine.handle)
    return Account(total.ticks, total.conflicts)


def close_ledger(engine: Engine) -> dict[int, Account]:
    """By propagator."""
    switches = engine.switches()
    accounts = ffi.new("Account[]", len(switches))
    lib.engine_close_ledger(engine.handle, accounts)
    pairs = zip(switches, accounts, strict=True)
    return {switch.propagator: Account(a.ticks, a.conflicts) for switch, a in pairs}


def contains(
    engine: Engine, terms: NDArray[np.int32], values: NDArray[np.int64]
) -> NDArray[np.bool_]:
    answers = np.zeros(len(terms), np.bool_)
    buffer = ffi.from_buffer("bool[]", answers)
    lib.engine_contains(engine.handle, c_terms(terms), c_integers(values), len(terms), buffer)
    return answers
