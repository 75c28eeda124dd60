"""Once solutions have stopped coming: a thread's part of a proof that is split into cubes."""

from collections.abc import Iterator

from fzn_adaptive.engine.engine import Slice
from fzn_adaptive.search.cubes import Cube, Ledger, propose_split, search_cube
from fzn_adaptive.search.session import Session, Steps

# It waits until there has been no better solution for so many ticks, and this share of all work.
STALLED_TICKS, _STALLED_SHARE = 30_000_000, 0.5
SPLIT_CONFLICTS = 300  # on one cube, before it is worth splitting
_LEAST_CLAIM, _GREATEST_CLAIM = 0.1, 0.9


class CubeSearch:
    name = "cubes"
    proves = False
    clause_worth = 0

    def __init__(
        self, session: Session, ledger: Ledger, plans: Iterator[Slice], first_claim: float
    ) -> None:
        """Without a `first_claim`, it only joins a proof that is in sight."""
        self._session = session
        self._ledger = ledger
        self._plans = plans
        self._first_claim = first_claim
        self._cube: Cube | None = None
        self._conflicts = 0  # on that cube

    @property
    def claim(self) -> float:
        ledger = self._ledger
        return max(self._first_claim, _GREATEST_CLAIM * ledger.closed_share, ledger.prospect**2)

    def is_available(self) -> bool:
        session, ledger, ticks = self._session, self._ledger, self._session.counts.ticks
        if session.model.objective is None and session.incumbent is not None:
            return False
        if ticks - session.improved_at < max(STALLED_TICKS, _STALLED_SHARE * ticks):
            return False
        # One that it holds is given back in a last run.
        holds_one = ledger.held_by(self) is not None
        return holds_one or (self.claim >= _LEAST_CLAIM and not ledger.wants_split)

    def run(self) -> Steps:
        session, ledger = self._session, self._ledger
        cube = ledger.take(self)
        if cube is None:  # another thread was quicker
            return
        if cube != self._cube:
            self._cube, self._conflicts = cube, 0
        failures = session.counts.failures
        refutation = yield from search_cube(session, cube, next(self._plans))
        self._conflicts += session.counts.failures - failures
        if refutation:
            ledger.refute(refutation)
        elif ledger.wants_split and self._conflicts >= SPLIT_CONFLICTS:
            self._conflicts = 0
            if split := propose_split(session, cube):
                ledger.split(self, split)
        if self.claim < _LEAST_CLAIM:
            ledger.give_back(self)
