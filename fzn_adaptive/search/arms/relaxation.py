"""Branch and bound on the linear relaxation, for as long as that says more than propagation."""

from itertools import cycle

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.engine.relaxation_binding import relax
from fzn_adaptive.search.restarts import schedule
from fzn_adaptive.search.session import Session, Steps

_MOST_ENTRIES = 300_000
_TICKS_PER_ITEM = 300  # of search, before the relaxation is built: several times what that costs
_ROOT_TICKS = 1_000_000
_CONFLICTS = 50
_NODES_PER_CONFLICT = 10  # nodes are slow, and a long dive would keep the other arms waiting
_LEAST_MERIT, _GREATEST_MERIT = 2, 50


class RelaxedSearch:
    name = "relaxation"
    proves = True

    def __init__(self, session: Session, *, insists: bool) -> None:
        """One that `insists` starts at once, and goes on with a relaxation that bounds nothing."""
        self._session = session
        self._insists = insists
        self._budgets = schedule("luby", 1, _CONFLICTS)
        self._guidance = cycle([False, True])
        items = session.counts.clauses + session.counts.propagators
        self._first_tick = 0 if insists else _TICKS_PER_ITEM * items
        self._is_usable = 2 * items < _MOST_ENTRIES
        self._plain_bound = session.root_bound()
        self._bound: float | None = None  # of the root, once that is solved

    def is_available(self) -> bool:
        if not self._is_usable or self._session.counts.ticks < self._first_tick:
            return False
        is_untested = self._bound is None or self._session.cost is None
        return self._insists or is_untested or self.merit >= _LEAST_MERIT

    @property
    def merit(self) -> float:
        """Its conflicts are slow, but worth the more, the less of the gap the relaxation leaves."""
        cost = self._session.cost
        if self._bound is None or cost is None:
            return 1
        return min((cost - self._plain_bound) / max(cost - self._bound, 1), _GREATEST_MERIT)

    def run(self) -> Steps:
        session = self._session
        if self._bound is None:
            self._work_on_root()
            yield None
            return
        conflicts = next(self._budgets)
        nodes = _NODES_PER_CONFLICT * conflicts
        plan = Slice("relaxation", guided=next(self._guidance), conflicts=conflicts, nodes=nodes)
        if (yield from session.run(plan)) == Outcome.ASSUMPTIONS_FAILED:
            session.close_plateau()

    def _work_on_root(self) -> None:
        relaxed = relax(self._session.engine, entries=_MOST_ENTRIES, ticks=_ROOT_TICKS)
        self._session.check(relaxed.outcome)
        self._is_usable = relaxed.is_usable
        if relaxed.is_solved:
            self._bound = relaxed.bound
            self._is_usable = self._insists or relaxed.bound > self._plain_bound + 0.5
