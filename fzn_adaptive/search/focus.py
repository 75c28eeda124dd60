"""Sends the work to one arm when a proof is in sight.

A bandit rewards what a turn has brought, and a proof brings nothing until it is complete.
"""

from fzn_adaptive.search.session import Session
from fzn_adaptive.selectors.outlook import ProofOutlook
from fzn_adaptive.selectors.rewards import Play

# They branch on literals, so their depths can be compared. The first that is there leads.
PROVERS = ("guided", "vsids")
_GREATEST_SHARE, _SHARE_AT_THE_END, _SHARE_KEPT_PER_DOUBLING = 0.8, 2, 0.66
_UNSOLVED_SHARE = 0.5  # a first solution gives no sign that it is near
_STALLED_SHARE = 0.3  # of all work, since the last progress, for the whole of its share
_USEFUL_CLOSING = 0.3
# Other arms' turns overwrite the phases and age the clauses, so the leader's come in a row.
_STRETCH_SHARE, _LONGEST_STRETCH_SHARE = 0.04, 0.25  # of all work


class Focus:
    def __init__(self, session: Session, leader: str, ceiling: float = 1) -> None:
        """`ceiling` is the share of the work that is not promised to other arms."""
        self.leader = leader
        self.share = 0.0  # of the work, that the leader gets at the least
        self.is_due = False
        self._session = session
        self._ceiling = ceiling
        self._outlook = ProofOutlook()
        self._credit = 0.0
        self._progressed_at = 0
        self._conflicts = self._depths = 0  # the engine's counts after the last turn

    @property
    def leeway(self) -> float:
        """Scales the claims of the arms that do not prove."""
        return min(2 * (1 - self.share), 1)

    def note(self, arm: str, play: Play) -> None:
        """After each turn."""
        counts, total = self._session.counts, play.total_work
        if arm in PROVERS:
            conflicts, depths = (
                counts.nogoods - self._conflicts,
                counts.nogood_depths - self._depths,
            )
            self._outlook.observe(conflicts, depths, play.work, total)
        self._conflicts, self._depths = counts.nogoods, counts.nogood_depths
        closes_otherwise = arm not in PROVERS and play.closing > _USEFUL_CLOSING
        if play.first_solution or play.objective_gain or closes_otherwise:
            self._progressed_at = total
        deserved = self._deserved_share(total)
        self.share = self._ceiling * deserved
        if self._session.ledger and self._session.incumbent is not None:
            self._session.ledger.prospect = deserved
        self._credit += (self.share - (arm == self.leader)) * play.work
        self._credit = min(max(self._credit, -play.work), _LONGEST_STRETCH_SHARE * total)
        self.is_due = self._credit > (0 if self.is_due else _STRETCH_SHARE * total)

    def _deserved_share(self, total: int) -> float:
        if self._session.incumbent is None:
            return _UNSOLVED_SHARE
        share: float = _SHARE_AT_THE_END * _SHARE_KEPT_PER_DOUBLING**self._outlook.doublings_left
        stall = (total - self._progressed_at) / (_STALLED_SHARE * max(total, 1))
        return min(share, _GREATEST_SHARE) * min(stall, 1)
