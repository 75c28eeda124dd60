"""How much better the next solution has to be."""

from collections.abc import Generator

import numpy as np

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.search.session import Session, Solution

SHRINKAGE = 4
_CONFLICTS = 100
_EASY_CONFLICTS = 20
_PATIENT_CONFLICTS = 1000


class ObjectiveStep:
    """On a large model each solution costs a long descent, so unit steps would take for ever.

    After an improvement that came easily, the next run demands twice as much. A miss quarters the
    demand, and a second one in a row withdraws it.
    """

    def __init__(self, session: Session, *, is_patient: bool = False) -> None:
        self._session = session
        self._conflicts = _PATIENT_CONFLICTS if is_patient else _CONFLICTS
        self._easy_conflicts = _PATIENT_CONFLICTS // 2 if is_patient else _EASY_CONFLICTS
        self._length = 0
        self._missed = False

    @property
    def is_long(self) -> bool:
        return self._length > 1 and self._session.gap > 2

    def begin(self, length: int) -> None:
        self._length, self._missed = length, False

    def run(
        self, plan: Slice, *, sideways: bool = False
    ) -> Generator[Solution | None, None, Outcome]:
        session = self._session
        before, failures = session.cost, session.counts.failures
        demands = self.is_long and not sideways
        if demands:
            assert before is not None
            demand = session.cost_at_most(before - int(min(self._length, session.gap / 2)))
            rows = np.concatenate([demand, plan.assumptions])
            plan = plan._replace(assumptions=rows, conflicts=min(plan.conflicts, self._conflicts))
        outcome = yield from session.run(plan, sideways=sideways)
        if before is None or session.cost is None or sideways:
            return outcome
        if outcome == Outcome.SOLUTION:
            is_easy = session.counts.failures - failures <= self._easy_conflicts
            self._length = 2 * (before - session.cost) if is_easy else self._length // 2
        else:
            self._length = 0 if self._missed else self._length // SHRINKAGE
        self._missed = outcome != Outcome.SOLUTION
        return outcome
