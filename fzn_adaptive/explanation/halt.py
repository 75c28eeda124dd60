"""Stops an explanation from another thread."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Halted(Exception):
    pass


class Halt:
    def __init__(self) -> None:
        self._is_requested = False
        self._stop: Callable[[], object] | None = None

    def request(self) -> None:
        self._is_requested = True
        if stop := self._stop:
            stop()

    def check(self) -> None:
        if self._is_requested:
            raise Halted

    @contextmanager
    def through(self, stop: Callable[[], object]) -> Iterator[None]:
        """While the work is in a process or in C, which `stop` ends."""
        self._stop = stop
        try:
            if self._is_requested:
                stop()
            yield
        finally:
            self._stop = None
        self.check()
