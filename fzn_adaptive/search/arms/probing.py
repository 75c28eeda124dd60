"""Asks for a solution that is much better, not just better."""

from math import isinf

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.search.restarts import schedule
from fzn_adaptive.search.session import Session, Steps

_CONFLICTS = 100


class ObjectiveProbing:
    """The step doubles while it succeeds and shrinks when it does not.

    Once it is down to nothing, it starts again from half the gap. A refutation raises the bound.
    """

    name = "probing"
    proves = False
    merit = 0

    def __init__(self, session: Session) -> None:
        self._session = session
        self._budgets = schedule("luby", 1, _CONFLICTS)
        self._step = 2

    def is_available(self) -> bool:
        return self._session.cost is not None and self._session.gap > 2

    def run(self) -> Steps:
        session = self._session
        assert session.cost is not None
        half_gap = 2**62 if isinf(session.gap) else int(session.gap + 1) // 2
        step = min(self._step, half_gap) if self._step > 1 else half_gap
        before, target = session.cost, session.cost - step
        plan = Slice("vsids", guided=True, conflicts=next(self._budgets))
        outcome = yield from session.run(plan._replace(assumptions=session.cost_at_most(target)))
        self._step = 2 * (before - session.cost) if outcome == Outcome.SOLUTION else step // 4
        if outcome == Outcome.ASSUMPTIONS_FAILED and session.engine.core() is not None:
            session.prove_cost_at_least(target + 1)
