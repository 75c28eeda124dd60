"""An arm that is built only once the search has gone on for a while.

On a model that clause learning closes in a second or two, local search and small models only cost
time, and their solutions lead the engine away from its proof.
"""

from collections.abc import Callable
from functools import cached_property

from fzn_adaptive.search.arms import Claimant
from fzn_adaptive.search.session import Session, Steps

# The work before it may play: while there is no solution, and once there is one.
UNSOLVED_TICKS, SOLVED_TICKS = 30_000_000, 100_000_000


class DeferredArm:
    proves = False
    clause_worth = 0

    def __init__(self, name: str, session: Session, build: Callable[[], Claimant]) -> None:
        self.name = name
        self._session = session
        self._build = build
        self._has_started = False

    @cached_property
    def _arm(self) -> Claimant:
        return self._build()

    @property
    def claim(self) -> float:
        return self._arm.claim

    def is_available(self) -> bool:
        session = self._session
        wait = UNSOLVED_TICKS if session.incumbent is None else SOLVED_TICKS
        self._has_started |= session.counts.ticks >= wait
        return self._has_started and self._arm.is_available()

    def run(self) -> Steps:
        return self._arm.run()
