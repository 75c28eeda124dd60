"""The time that training may take."""

import time
from math import inf

_OVERHEAD_SECONDS = 0.6  # for starting Python, ending the workers and writing the profile


class Budget:
    """Seconds on the wall clock, from now. There may be infinitely many."""

    def __init__(self, seconds: float = inf) -> None:
        self._start = time.monotonic()
        self.deadline = self._start + seconds

    @classmethod
    def whole(cls, seconds: float) -> "Budget":
        return cls(seconds - min(_OVERHEAD_SECONDS, seconds / 4))

    @property
    def left(self) -> float:
        return max(self.deadline - time.monotonic(), 0)

    @property
    def spent(self) -> float:
        return time.monotonic() - self._start

    def part(self, share: float) -> "Budget":
        """Of what is left."""
        return Budget(share * self.left)
