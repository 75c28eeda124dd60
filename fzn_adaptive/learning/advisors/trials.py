"""Whole solves with and without a profile: for the bandits' priors, and for the verdict.

A trial carries its FlatZinc and its profile, so it can run on any worker.
"""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from fzn_adaptive.bench.records import Run, Solution, Status
from fzn_adaptive.bench.scoring import complete_points
from fzn_adaptive.bench.verdicts import Verdict
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_chunks
from fzn_adaptive.options import Options
from fzn_adaptive.search.profile import ArmRecord, ConsistencyRecord, Profile
from fzn_adaptive.search.solver import Solver


@dataclass(frozen=True)
class Trial:
    instance: str
    flatzinc: bytes
    profile: Profile | None
    options: Options
    seconds: float


class Finding(NamedTuple):
    run: Run
    arms: dict[str, ArmRecord]
    consistency: ConsistencyRecord | None


class Duel(NamedTuple):
    trained: Run
    untrained: Run

    @property
    def share(self) -> float:
        """The trained solver's, by the Challenge's rule. Where neither has an answer, half."""
        own, other = Verdict(self.trained), Verdict(self.untrained)
        return complete_points(own, other) if own.solved or other.solved else 0.5


def run_trial(trial: Trial) -> Finding:
    started = time.monotonic()
    model = read_chunks([trial.flatzinc], trial.instance)
    solver = Solver(model, trial.options, trial.profile, first_only=True)
    last = None
    for step in solver.steps():
        if time.monotonic() - started > trial.seconds:
            break
        last = step or last
        if last and last.objective is None:
            break
    seconds = time.monotonic() - started
    if last and (fault := check(model, last.values)):
        raise AssertionError(fault)
    status = Status.SATISFIED if last else Status.UNKNOWN
    if solver.complete and seconds <= trial.seconds:
        status = Status.OPTIMAL if last else Status.UNSAT
    solutions = (Solution(seconds, last.objective),) if last else ()
    entrant = "with" if trial.profile else "without"
    seconds = min(seconds, trial.seconds)
    run = Run(trial.instance, entrant, trial.options.seed, status, seconds, model.goal, solutions)
    controller = solver.workers[0].controller
    return Finding(run, _arm_records(solver), controller.what_paid() if controller else None)


def arm_priors(findings: Sequence[Finding]) -> dict[str, ArmRecord]:
    """Means over the instances on which an arm has played."""
    priors = {}
    for name in dict.fromkeys(name for finding in findings for name in finding.arms):
        records = [finding.arms[name] for finding in findings if name in finding.arms]
        shares = [record.free_share for record in records if record.free_share is not None]
        priors[name] = ArmRecord(
            round(fmean(record.reward for record in records), 4),
            round(fmean(record.solutions for record in records), 4),
            round(fmean(shares), 4) if shares else None,
        )
    return priors


def consistency_prior(findings: Sequence[Finding]) -> ConsistencyRecord | None:
    """What paid on at least half of the instances that ran long enough to tell."""
    records = [finding.consistency for finding in findings if finding.consistency]
    if not records:
        return None
    levels = Counter(level for record in records for level in record.levels)
    strengths = Counter(pair for record in records for pair in record.strengths.items())
    return ConsistencyRecord(
        tuple(level for level, count in levels.items() if 2 * count >= len(records)),
        dict(pair for pair, count in strengths.items() if 2 * count >= len(records)),
    )


def _arm_records(solver: Solver) -> dict[str, ArmRecord]:
    played = {name: totals for name, totals in solver.arms().items() if totals.turns}
    solutions = max(sum(totals.solutions for totals in played.values()), 1)
    arms = solver.workers[0].portfolio.arms
    return {
        name: ArmRecord(
            totals.rewards / totals.turns,
            totals.solutions / solutions,
            getattr(arms[name], "free_share", None),
        )
        for name, totals in played.items()
    }
