"""Easy solutions in a row that each gain little, in a search that is to keep its own order.

Under a fixed order, objective steps find some of the very same solutions and skip the others.
"""

from collections.abc import Generator

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.search.arms.bound_probe import BoundProbe
from fzn_adaptive.search.arms.objective_step import ObjectiveStep
from fzn_adaptive.search.session import Session, Solution

_EASY_CONFLICTS = 100
_RESPITE = 10  # solutions, between two rounds of steps
_FAR = 1000  # times the last improvement

Run = Generator[Solution | None, None, Outcome]


class Climb:
    def __init__(
        self, session: Session, longest: int, probe: BoundProbe | None, *, to_solution: bool
    ) -> None:
        """It is cut short after `longest` solutions. `to_solution` is as for `Session.run`."""
        self._session = session
        self._longest = longest
        self._probe = probe
        self._to_solution = to_solution
        self._step = ObjectiveStep(session, is_patient=True)
        self._solutions = 0
        self._failures = 0  # at the last solution

    @property
    def is_long(self) -> bool:
        """Whether its next run may demand more than the least improvement."""
        return self._step.is_long

    def run(self, plan: Slice) -> Run:
        if self._probe and self._probe.is_due():
            yield from self._probe.run()
        return (yield from self._step.run(plan) if self.is_long else self._climb(plan))

    def _climb(self, plan: Slice) -> Run:
        """Without a step, until the climb calls for one or for a probe."""
        session, cost = self._session, self._session.cost
        steps = session.run(plan, to_solution=self._to_solution)
        try:
            while True:
                solution = next(steps)
                yield solution
                gain = 0 if cost is None or session.cost is None else cost - session.cost
                if solution and self._is_too_long(gain):
                    self._step.begin(2 * gain)
                    self._solutions -= min(self._solutions, _RESPITE)
                    return Outcome.SOLUTION
                if self._probe and solution:
                    self._probe.count_solution()
                if self._probe and self._probe.is_due():
                    return Outcome.BUDGET_SPENT
                cost = session.cost
        except StopIteration as end:
            return Outcome(end.value)

    def _is_too_long(self, gain: int) -> bool:
        """Counts a solution."""
        failures = self._session.counts.failures
        is_easy = failures - self._failures <= _EASY_CONFLICTS
        climbs = is_easy and gain * _FAR <= self._session.gap
        self._solutions = self._solutions + 1 if climbs else self._solutions // 2
        self._failures = failures
        return self._solutions >= self._longest
