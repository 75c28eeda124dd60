"""Complete search by one variable order, with restarts."""

from collections.abc import Iterator

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.search.session import Session, Steps


class TreeSearch:
    proves = True

    def __init__(self, name: str, session: Session, plans: Iterator[Slice], *, alone: bool) -> None:
        """An arm that is `alone` has no turn to give up, so it goes on after a solution."""
        self.name = name
        self._session = session
        self._plans = plans
        self._alone = alone

    def is_available(self) -> bool:
        return True

    def run(self) -> Steps:
        outcome = yield from self._session.run(next(self._plans), to_solution=not self._alone)
        if outcome == Outcome.ASSUMPTIONS_FAILED:
            self._session.close_plateau()
