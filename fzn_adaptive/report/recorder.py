"""Follows a solve for its report."""

import time
from typing import NamedTuple

from fzn_adaptive.report.costs import start_metering
from fzn_adaptive.report.source import Source
from fzn_adaptive.search.effort import ArmTotals
from fzn_adaptive.search.solver import Solver

_MOST_SAMPLES = 600


class Sample(NamedTuple):
    seconds: float
    best: float | None
    bound: float | None
    arms: dict[str, ArmTotals]


class Recorder:
    def __init__(self, solver: Solver, started: float) -> None:
        self.solver = solver
        self.samples: list[Sample] = []
        self._started = started
        self._interval = 0.001
        self.loading_seconds = time.monotonic() - started
        self.source = Source(solver.model)
        self.is_metered = start_metering(solver)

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
