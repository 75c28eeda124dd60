"""Asks for a solution that is much better, not just better."""

from fzn_adaptive.engine.engine import VALUE_LIMIT, Slice
from fzn_adaptive.search.arms.objective_step import SHRINKAGE, ObjectiveStep
from fzn_adaptive.search.session import Session, Steps


class ObjectiveProbing:
    """The steps of other arms grow from their last gain. These come down from half the gap."""

    name = "probing"
    proves = False
    clause_worth = 0

    def __init__(self, session: Session) -> None:
        self._session = session
        self._step = ObjectiveStep(session)
        self._leap = 0

    def is_available(self) -> bool:
        return self._session.cost is not None and self._session.gap > 2

    def run(self) -> Steps:
        if not self._step.is_long:
            # Below the two lengths that a step tries before it is withdrawn.
            self._leap //= SHRINKAGE**2
            half_gap = int(min(self._session.gap, VALUE_LIMIT) + 1) // 2
            self._leap = self._leap if 1 < self._leap < half_gap else half_gap
            self._step.begin(self._leap)
        yield from self._step.run(Slice("vsids", guided=True, proving=True))
