"""The time that a step of learning may take. Running out weakens a propagator, never its proof."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fzn_adaptive.errors import InputError


class OutOfTime(InputError):
    def __init__(self, finding: str) -> None:
        super().__init__(f"{finding}; give a larger --budget")


class Budget:
    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(self._end - time.monotonic(), 0)

    @property
    def is_spent(self) -> bool:
        return self.left == 0

    def part(self, share: float) -> "Budget":
        """For the next step. What it leaves goes to the later ones."""
        return Budget(self.left * share)

    @contextmanager
    def enforced(self, stop: Callable[[], None]) -> Iterator[None]:
        """Calls `stop` from another thread if the block outlasts the budget."""
        timer = threading.Timer(self.left, stop)
        if math.isfinite(self.left):
            timer.start()
        try:
            yield
        finally:
            timer.cancel()


UNLIMITED = Budget(math.inf)
