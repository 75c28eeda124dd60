"""What each FlatZinc constraint has cost, and what the solver has made of it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from fzn_adaptive.engine import metering_binding as binding
from fzn_adaptive.engine.consistency_binding import LEVELS
from fzn_adaptive.search.session import LocalSession
from fzn_adaptive.search.solver import Solver

if TYPE_CHECKING:
    from numpy.typing import NDArray

Amounts: TypeAlias = "NDArray[np.float64]"  # per FlatZinc constraint, group after group


class Costs(NamedTuple):
    failures: Amounts
    ticks: Amounts
    treatments: dict[str, "NDArray[np.bool_]"]  # which constraints get each


class Culprit(NamedTuple):
    name: str
    is_named: bool  # by the model; otherwise it is a predicate of the FlatZinc
    constraints: int
    failures: float
    ticks: float


def start_metering(solver: Solver) -> bool:
    """False if no engine has a model to search."""
    if isinstance(solver.session, LocalSession):
        return False
    started = []
    for worker in solver.workers:
        _ = worker.session.network
        started.append(binding.start_metering(worker.session.engine))
    return started[0]


def costs_of(solver: Solver) -> Costs:
    """The treatments are those of the first thread."""
    problem = solver.compiled.problem
    rows = solver.compiled.size.rows
    sources = sum(len(group.lines) for group in solver.model.groups.values())
    engines = (worker.session.engine for worker in solver.workers)
    failures, ticks = (problem.spread(row, sources) for row in binding.row_costs(engines, rows))
    marks: dict[str, Amounts] = defaultdict(lambda: np.zeros(rows))
    for name, strength, own in binding.row_propagators(solver.engine):
        marks[f"{name} ({strength})" if strength else name][own] = 1
    marks["clauses and bounds"] = 1.0 * (sum(marks.values(), np.zeros(rows)) == 0)
    marks |= _levels(solver, rows)
    treatments = {name: problem.spread(mark, sources) > 0 for name, mark in marks.items()}
    return Costs(failures, ticks, treatments)


def _levels(solver: Solver, rows: int) -> Iterator[tuple[str, Amounts]]:
    controller = solver.workers[0].controller
    if controller and (levels := controller.levels).any():
        of_row = np.append(levels, 0)[binding.row_relations(solver.engine, rows)]
        for level in np.unique(of_row[of_row > 0]).tolist():
            yield f"pairs at {LEVELS[level]}", 1.0 * (of_row == level)


def culprits(solver: Solver, costs: Costs, most: int) -> list[Culprit]:
    """The constraints by their names, and those without one by their predicates."""
    model = solver.model
    sizes = [len(group.lines) for group in model.groups.values()]
    firsts = dict(zip(model.groups, np.cumsum([0, *sizes]).tolist(), strict=False))
    classes = np.repeat(np.arange(len(sizes)), sizes)
    names: dict[str, int] = {}
    for predicate, row, name in model.native.labels():
        classes[firsts[predicate] + row] = len(sizes) + names.setdefault(name, len(names))
    titles = [*(predicate.removeprefix("adaptive_") for predicate in model.groups), *names]
    counts, failures, ticks = (
        np.bincount(classes, weights, len(titles)).tolist() for weights in (None, *costs[:2])
    )
    found = [
        Culprit(title, k >= len(sizes), counts[k], failures[k], ticks[k])
        for k, title in enumerate(titles)
        if failures[k] or ticks[k]
    ]
    return sorted(found, key=lambda culprit: (-culprit.failures, -culprit.ticks))[:most]
