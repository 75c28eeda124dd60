"""Follows a solve for its report."""

import time
from collections import Counter
from typing import NamedTuple

import numpy as np

from fzn_adaptive.search.session import LocalSession
from fzn_adaptive.search.solver import ArmTotals, Solver

_MOST_SAMPLES = 600


class Sample(NamedTuple):
    seconds: float
    best: float | None
    bound: float | None
    arms: dict[str, ArmTotals]


class Culprit(NamedTuple):
    name: str
    is_named: bool  # by the model; otherwise it is a predicate and a line of the FlatZinc
    constraints: int
    failures: int


class Recorder:
    def __init__(self, solver: Solver, started: float) -> None:
        self.solver = solver
        self.samples: list[Sample] = []
        self._started = started
        self._interval = 0.001
        self._has_engines = not isinstance(solver.session, LocalSession)
        for worker in solver.workers if self._has_engines else ():
            _ = worker.session.network
            worker.session.engine.count_failures()

    def sample(self, *, is_last: bool = False) -> None:
        """The interval doubles whenever the samples are too many, so memory stays flat."""
        seconds, solver = time.monotonic() - self._started, self.solver
        if self.samples and not is_last and seconds < self.samples[-1].seconds + self._interval:
            return
        best, bound = solver.shown(solver.best), solver.shown(solver.bound)
        self.samples.append(Sample(seconds, best, bound, solver.arms()))
        if len(self.samples) > _MOST_SAMPLES and not is_last:
            self._interval = max(2 * self._interval, 2 * seconds / _MOST_SAMPLES)
            by_slot = {sample.seconds // self._interval: sample for sample in self.samples}
            self.samples = list(by_slot.values())

    def culprits(self, most: int) -> list[Culprit]:
        """Rows on the same decision variables count as one constraint, under all their names."""
        if not self._has_engines:
            return []
        model = self.solver.model
        sizes = [len(group.lines) for group in model.groups.values()]
        firsts = dict(zip(model.groups, np.cumsum([0, *sizes]).tolist(), strict=False))
        problem = self.solver.compiled.problem
        counted = [
            w.session.engine.failures_by_row(problem.size().rows) for w in self.solver.workers
        ]
        # The last place stands for the FlatZinc constraints of which presolve has left nothing.
        failures = np.append(np.sum([count for _, count in counted], axis=0), 0)
        heirs = problem.trace_sources(failures, sum(sizes))
        constraints, failures = np.append(counted[0][0], -1)[heirs], failures[heirs]
        names: dict[int, dict[str, None]] = {}
        for predicate, row, name in model.native.labels():
            if failures[place := firsts[predicate] + row]:
                names.setdefault(int(constraints[place]), {})[name] = None
        failed = np.flatnonzero(failures)
        rows = failed[np.unique(constraints[failed], return_index=True)[1]]
        totals, members = Counter[tuple[str, bool]](), Counter[tuple[str, bool]]()
        for row in rows.tolist():
            own = names.get(int(constraints[row]))
            key = (" and ".join(own), True) if own else (self._describe(row), False)
            totals[key] += int(failures[row])
            members[key] += 1
        return [Culprit(*key, members[key], count) for key, count in totals.most_common(most)]

    def _describe(self, row: int) -> str:
        found = self.solver.model.constraint(row)
        assert found
        return f"{found[0].removeprefix('adaptive_')}, FlatZinc line {found[1]}"
