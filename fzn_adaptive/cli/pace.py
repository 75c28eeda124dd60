"""Gets the best solution through MiniZinc within the time limit.

MiniZinc's clock starts before ours, and it can take seconds to render one large solution. It would
still be busy with old ones at the time limit, and the best would come too late.
"""

import fcntl
import os
import stat
import sys
import termios
import time
from collections.abc import Callable

_NEGLIGIBLE_LAG = 0.1  # seconds per solution
_MARGIN = 1.5
_HANDOVER_SECONDS = 0.1  # for this process to start, and for its last words to be passed on
# MiniZinc works out the time that is left before it writes the FlatZinc, and frees it afterwards.
_DRIVER_SECONDS_PER_BYTE = 7e-8
_FRESH_SECONDS = 1.0


def _is_pipe(descriptor: int) -> bool:
    return stat.S_ISFIFO(os.fstat(descriptor).st_mode)


def seconds_to_search(limit: float, path: str, output: int) -> float:
    """What is left of the time limit once the work around the solve is allowed for."""
    left = limit - min(_HANDOVER_SECONDS, limit / 4)
    try:
        file = os.stat(path)
        is_from_driver = _is_pipe(output) and 0 <= time.time() - file.st_mtime < _FRESH_SECONDS
    except (OSError, ValueError):
        return left
    return max(left - is_from_driver * file.st_size * _DRIVER_SECONDS_PER_BYTE, left / 4)


def unread_bytes(descriptor: int) -> int:
    """What is waiting in a pipe; 0 for anything else."""
    try:
        if not _is_pipe(descriptor):
            return 0
        return int.from_bytes(fcntl.ioctl(descriptor, termios.FIONREAD, bytes(4)), sys.byteorder)
    except OSError:
        return 0


class Pace:
    def __init__(self, unread: Callable[[], int], started: float, deadline: float | None) -> None:
        self._unread = unread
        self._deadline = float("inf") if deadline is None else deadline
        self._longest_lead = (self._deadline - started) / 4
        self._lag = 0.0  # the reader's time per solution, if it is not negligible
        self._preparation = 0.0  # our own time per solution
        self._waiting = 0  # solutions written since the pipe was last seen empty
        self._waiting_since = 0.0
        self._seen_waiting = 0.0
        self._idle_at = 0.0

    def wrote(self, before: float, after: float, preparation: float = 0) -> None:
        self._preparation = preparation
        if not self._waiting:
            self._waiting_since = before
        self._waiting += 1
        self._seen_waiting = after

    def is_ready(self, now: float) -> bool:
        """Whether to write another solution, other than the last."""
        if self._waiting:
            is_unread = self._unread() > 0
            self._seen_waiting = now if is_unread else self._seen_waiting
            lag = (self._seen_waiting - self._waiting_since) / self._waiting
            lag = max(self._lag, lag if lag > _NEGLIGIBLE_LAG else 0)
            if is_unread:
                return not lag
            self._lag, self._waiting, self._idle_at = lag, 0, now + lag
        return self._idle_at <= now < self._deadline - 2 * self._lead

    def is_time_to_finish(self, now: float) -> bool:
        """Whether the last solution has to go now, for the reader to be done with it in time."""
        return now >= self._deadline - self._lead

    @property
    def _lead(self) -> float:
        return min(_MARGIN * (self._lag + self._preparation), self._longest_lead)
