"""Branch and bound on the linear relaxation, for as long as that says more than propagation."""

from itertools import cycle

from fzn_adaptive.engine.engine import UNLIMITED, Outcome, Slice
from fzn_adaptive.engine.relaxation_binding import relaxation_counts
from fzn_adaptive.search.restarts import schedule
from fzn_adaptive.search.root_relaxation import RootRelaxation
from fzn_adaptive.search.session import Session, Steps

_CONFLICTS = 50
# Nodes are slow, and a long dive would keep the other arms waiting. So a run has few of them, and
# should take no more than a share of the work so far, times the strength of one that refutes.
_NODES_PER_CONFLICT, _FEWEST_NODES, _RUN_SHARE = 10, 5, 0.03
# The arm is worth its price if the relaxation finds enough of the conflicts itself. Otherwise it is
# held to a share of the work: for good if it is strong, or else until it has had some conflicts.
_TRIAL_SHARE, _TRIAL_CONFLICTS, _LEAST_REFUTED = 0.03, 100, 0.3
_DIVE, _BRANCH = Slice("dive"), Slice("relaxation")
_GUIDED = _BRANCH._replace(guided=True)


class RelaxedSearch:
    name = "relaxation"
    proves = True

    def __init__(self, session: Session, root: RootRelaxation) -> None:
        self._session = session
        self._root = root
        self._budgets = schedule("luby", 1, _CONFLICTS)
        self._first_plans = cycle([_DIVE, _BRANCH])
        self._later_plans = cycle([_DIVE, _BRANCH, _GUIDED, _BRANCH, _GUIDED])
        self._ticks = self._nodes = self._conflicts = self._refuted = 0

    def is_available(self) -> bool:
        root = self._root
        if root.insists or not root.is_solved:
            return root.is_solved
        credit: float = _TRIAL_SHARE * root.trust * self._session.counts.ticks - self._ticks
        is_on_trial = self._conflicts < _TRIAL_CONFLICTS
        if root.is_strong:
            return self._refutes or credit >= 0
        return credit >= self._least_run_ticks() if is_on_trial else self._refutes

    @property
    def clause_worth(self) -> float:
        """Its conflicts are slow, but worth the more, the less of the gap the relaxation leaves."""
        return self._root.strength

    def run(self) -> Steps:
        session, counts = self._session, self._session.counts
        plan = next(self._first_plans if session.cost is None else self._later_plans)
        conflicts = _CONFLICTS if plan is _DIVE else next(self._budgets)
        nodes = min(_NODES_PER_CONFLICT * conflicts, self._affordable_nodes())
        ticks, failures, decisions = counts.ticks, counts.failures, counts.nodes
        refuted = relaxation_counts(session.engine).conflicts
        plan = plan._replace(conflicts=conflicts, nodes=nodes, ticks=self._affordable_ticks())
        outcome = yield from session.run(plan)
        self._ticks += counts.ticks - ticks
        self._nodes += counts.nodes - decisions
        self._conflicts += counts.failures - failures
        self._refuted += relaxation_counts(session.engine).conflicts - refuted
        if outcome == Outcome.ASSUMPTIONS_FAILED:
            session.close_plateau()

    @property
    def _refutes(self) -> bool:
        return self._refuted >= _LEAST_REFUTED * self._conflicts

    def _least_run_ticks(self) -> float:
        counts = relaxation_counts(self._session.engine)
        return _FEWEST_NODES * counts.ticks / max(counts.solves, 1)

    def _affordable_ticks(self) -> int:
        """A few nodes may lead to many conflicts, and after each the relaxation is solved again."""
        root = self._root
        if root.insists or (self._refuted and self._refutes):
            return UNLIMITED
        share = _RUN_SHARE * root.trust * (root.strength if self._refutes else 1)
        return int(max(share * self._session.counts.ticks, self._least_run_ticks()))

    def _affordable_nodes(self) -> int:
        if self._root.insists:
            return UNLIMITED
        share = _RUN_SHARE * (self._root.strength if self._refutes else 1)
        ticks = share * self._session.counts.ticks
        return max(int(ticks * self._nodes / max(self._ticks, 1)), _FEWEST_NODES)
