"""When to shorten learnt clauses, and for how long."""

from fzn_adaptive.search.session import Session

# A short search would not use the shorter clauses often enough.
FIRST_CONFLICTS, CONFLICTS_PER_ROUND = 20_000, 1000
EFFORT = 0.08  # as a share of the work of the arms that prove


class Vivification:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._conflicts = self._proving = 0  # at the last round

    def review(self, proving: int) -> None:
        """Between turns. `proving` is the work so far of the arms that prove."""
        session, conflicts = self._session, self._session.counts.failures
        if conflicts < self._conflicts + CONFLICTS_PER_ROUND:
            return
        ticks = int(EFFORT * (proving - self._proving))
        self._conflicts, self._proving = conflicts, proving
        if conflicts >= FIRST_CONFLICTS and ticks:
            session.check(session.engine.vivify(ticks))
