"""Paired solves of one instance, without and with a learned propagator.

They are compared by the engine's ticks, which a busy machine does not disturb. The test is
sequential: seeds are added until one side has a clear lead.
"""

import math
import time
from collections.abc import Callable
from statistics import geometric_mean
from typing import NamedTuple

from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.learning.indexicals.budget import Budget
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver

# Of the order of starting the solver. It is added to all work, so that trifles give no large ratio.
START_TICKS = 2_000_000
_CLEAR_RATIO = 1.2
_CLEAR_LEAD = 3
_MOST_SEEDS = 7
_FINISHED = -math.inf


class Run(NamedTuple):
    progress: list[tuple[int, float]]  # ticks, and the cost that was reached; `_FINISHED` is least
    ticks: int
    seconds: float  # of the processor
    outcome: str
    is_proof: bool  # the outcome is exact, and so the same for every right solver

    @property
    def cost(self) -> float:
        return self.progress[-1][1] if self.progress else math.inf

    @property
    def is_finished(self) -> bool:
        return self.cost == _FINISHED

    def __str__(self) -> str:
        return f"{self.outcome} {'in' if self.is_finished else 'after'} {self.seconds:.2f} s"


class Side:
    """One flattening of the instance. It remembers its runs, as it may meet several rivals."""

    def __init__(self, flatzinc: str, options: Options, seconds: float) -> None:
        self.flatzinc, self._options, self.seconds = flatzinc, options, seconds
        self._runs: dict[int, Run] = {}

    def rival(self, flatzinc: str) -> "Side":
        return Side(flatzinc, self._options, self.seconds)

    def run(self, seed: int, budget: Budget, most_ticks: float = math.inf) -> Run:
        if seed not in self._runs:
            limit = Budget(min(self.seconds, budget.left))
            options = self._options.replace(seed=seed)
            self._runs[seed] = _solve(self.flatzinc, options, limit, most_ticks)
        return self._runs[seed]


class Verdict(NamedTuple):
    pairs: list[tuple[Run, Run]]  # without and with, per seed
    gains: bool | None  # None if there was too little time to tell

    @property
    def speed_up(self) -> float:
        return geometric_mean(speed_up(*pair) for pair in self.pairs)


def duel(before: Side, after: Side, budget: Budget, report: Callable[[str], None]) -> Verdict:
    pairs: list[tuple[Run, Run]] = []
    lead = 0
    for seed in range(1, _MOST_SEEDS + 1):
        old = before.run(seed, budget)
        new = after.run(seed, budget, 3 * (old.ticks + START_TICKS))
        if budget.is_spent:
            return Verdict(pairs, None)
        if old.is_proof and new.is_proof and old.outcome != new.outcome:
            raise InputError(f"the answer changes with it, from {old.outcome} to {new.outcome}")
        pairs.append((old, new))
        report(f"Seed {seed}: without, {old}; with, {new}")
        ratio = speed_up(old, new)
        lead += (ratio >= _CLEAR_RATIO) - (ratio <= 1 / _CLEAR_RATIO)
        if lead >= _CLEAR_LEAD and Verdict(pairs, True).speed_up >= _CLEAR_RATIO:
            return Verdict(pairs, True)
        if lead + _MOST_SEEDS - seed < _CLEAR_LEAD or (seed >= _CLEAR_LEAD and lead <= 0):
            break
    has_results = any(run.progress for pair in pairs for run in pair)
    return Verdict(pairs, False if has_results else None)


def speed_up(old: Run, new: Run) -> float:
    """The ratio of the work to get equally far.

    Where one run got further, the other would have needed all its work and more to pass its own
    last result, so the ratio is an understatement.
    """
    if new.cost > old.cost:
        return 1 / speed_up(new, old)
    if new.cost < old.cost:
        passed = next(ticks for ticks, cost in new.progress if cost < old.cost)
        return max((old.ticks + START_TICKS) / (passed + START_TICKS), 1)
    if not old.progress:
        return 1
    return (old.progress[-1][0] + START_TICKS) / (new.progress[-1][0] + START_TICKS)


def _solve(flatzinc: str, options: Options, budget: Budget, most_ticks: float) -> Run:
    started = time.process_time()
    solver = Solver(read_text(flatzinc, "the model"), options, first_only=True)
    progress: list[tuple[int, float]] = []
    is_solved = False
    with budget.enforced(solver.stop):
        for step in solver.steps():
            ticks = solver.counts()["ticks"]
            is_solved |= step is not None
            if step and step.objective is not None:
                progress.append((ticks, solver.session.sign * step.objective))
            if ticks > most_ticks:
                solver.stop()
    ticks, best = solver.counts()["ticks"], solver.shown(solver.best)
    is_satisfied = is_solved and best is None
    if is_satisfied or solver.complete or not solver.is_stopped:
        progress.append((ticks, _FINISHED))
    if best is not None:
        outcome = f"{'optimum' if solver.complete else 'objective'} {best}"
    else:
        outcome = "a solution" if is_solved else "unsatisfiable" if solver.complete else "nothing"
    is_proof = (is_satisfied or solver.complete) and not solver.model.floats
    return Run(progress, ticks, time.process_time() - started, outcome, is_proof)
