"""Whole solves under a profile, and which of two did better.

A trial carries its FlatZinc and its profile, so it can run on any worker.
"""

import time
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from fzn_adaptive.bench.records import Run, Solution, Status
from fzn_adaptive.bench.verdicts import Verdict
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_chunks
from fzn_adaptive.learning.profiles.instances import Instance
from fzn_adaptive.options import Options
from fzn_adaptive.search.profile import ArmRecord, ConsistencyRecord, Profile
from fzn_adaptive.search.solver import Solver

TICKS_PER_SECOND = 40_000_000  # roughly
START_SECONDS = 0.1  # of any solve; beside that, a few milliseconds decide nothing


@dataclass(frozen=True)
class Trial:
    instance: Instance
    profile: Profile
    options: Options
    seconds: float  # of the processor, which other load hardly changes
    in_ticks: bool = False  # then a second is so many ticks


class Finding(NamedTuple):
    run: Run  # with its last solution
    arms: dict[str, ArmRecord]
    consistency: ConsistencyRecord | None
    finders: Counter[str]  # of the solutions after the first tenth of the run
    loading_seconds: float

    @property
    def is_closed(self) -> bool:
        return Verdict(self.run).closed

    def points(self, other: "Finding") -> float:
        """Its share of a point. The better answer takes all, and equal ones share by speed."""
        own, rival = Verdict(self.run), Verdict(other.run)
        mine, theirs = ((not v.solved, not v.closed, v.cost) for v in (own, rival))
        if mine != theirs:
            return float(mine < theirs)
        return other._answered_at / (self._answered_at + other._answered_at) if own.solved else 0.5

    @property
    def _answered_at(self) -> float:
        return START_SECONDS + (self.run if self.is_closed else self.run.solutions[-1]).seconds


def run_trial(trial: Trial) -> Finding:
    started = time.thread_time()
    model = read_chunks([trial.instance.flatzinc], trial.instance.name)
    solver = Solver(model, trial.options, trial.profile, first_only=True)
    loading = time.thread_time() - started

    def clock() -> float:
        if trial.in_ticks:
            return solver.counts()["ticks"] / TICKS_PER_SECOND
        return time.thread_time() - started

    last, found = None, []
    for step in solver.steps():
        if (now := clock()) > trial.seconds:
            break
        if step:
            last = step
            found.append((now, step.finder))
    seconds = clock()
    if last and (fault := check(model, last.values)):
        raise AssertionError(fault)
    status = Status.SATISFIED if last else Status.UNKNOWN
    if solver.complete and seconds <= trial.seconds:
        status = Status.OPTIMAL if last else Status.UNSAT
    solutions = (Solution(found[-1][0], last.objective),) if last else ()
    seconds = min(seconds, trial.seconds)
    run = Run(trial.instance.name, "", trial.options.seed, status, seconds, model.goal, solutions)
    controller = solver.workers[0].controller
    finders = Counter(finder for moment, finder in found if 10 * moment >= seconds)
    paid = controller.what_paid() if controller else None
    return Finding(run, _arm_records(solver), paid, finders, loading)


def _arm_records(solver: Solver) -> dict[str, ArmRecord]:
    played = {name: totals for name, totals in solver.arms().items() if totals.turns}
    solutions = max(sum(totals.solutions for totals in played.values()), 1)
    arms = solver.workers[0].portfolio.arms
    return {
        name: ArmRecord(
            totals.rewards / totals.turns,
            totals.solutions / solutions,
            getattr(arms.get(name), "free_share", None),
        )
        for name, totals in played.items()
    }
