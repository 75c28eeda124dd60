"""An arm that is built only once the search has gone on for a while.

On a model that clause learning closes in a second or two, local search and small models only cost
time, and their solutions lead the engine away from its proof.
"""

from collections.abc import Callable

from fzn_adaptive.caching import cached_property
from fzn_adaptive.search.arms import Claimant
from fzn_adaptive.search.session import Session, Steps

# The work before it may play: while there is no solution, and once there is one.
UNSOLVED_TICKS, SOLVED_TICKS = 30_000_000, 50_000_000
# Where a conflict takes so many ticks, no proof is near, and the wait is this much shorter.
_SLUGGISH_TICKS, _SLUGGISH_HASTE = 50_000, 4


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
        if session.counts.ticks > _SLUGGISH_TICKS * session.counts.failures:
            wait //= _SLUGGISH_HASTE
        self._has_started |= session.counts.ticks >= wait
        return self._has_started and self._arm.is_available()

    def run(self) -> Steps:
        return self._arm.run()
