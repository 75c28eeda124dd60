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

_MARGIN = 1.5
_CROWDED_BYTES = 1 << 15  # half of what a pipe holds
# A quick reader is waited for, so that it misses nothing: so long at a time, and so much in all.
_PATIENCE_SECONDS, _POLL_SECONDS = 0.01, 0.0002
_FIRST_WAITS_SECONDS, _WAITING_SHARE = 0.05, 0.01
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
    """Under a time limit, the reader gets a solution only when it is done with the one before.

    An empty pipe shows that it has read that one, not that it has rendered it. So `knock` sends the
    first character, which all solutions share, and the rest follows once that has been read too.
    """

    def __init__(
        self,
        unread: Callable[[], int],
        knock: Callable[[], None],
        started: float,
        deadline: float | None,
    ) -> None:
        self._unread = unread
        self._knock = knock
        self._started = started
        self._deadline = deadline
        self._lag = 0.0  # the longest that the reader was seen to take over a solution
        self._preparation = 0.0  # our own time per solution
        self._waited = 0.0
        self._must_knock = False
        self._busy_since: float | None = None
        self._waiting = 0.0  # from then until it was last seen busy

    def wrote(self, preparation: float) -> None:
        self._preparation = preparation
        self._must_knock = True

    def is_ready(self, now: float) -> bool:
        """Whether to write another solution, other than the last."""
        if self._deadline is None:
            return self._unread() < _CROWDED_BYTES
        while self._has_read_all(now):
            if not self._must_knock:
                self._busy_since = None
                return now < self._deadline - 2 * self._lead(self._deadline)
            self._must_knock = False
            self._knock()
        return False

    def is_time_to_finish(self, now: float) -> bool:
        """Whether the last solution has to go now, for the reader to be done with it in time."""
        return self._deadline is not None and now >= self._deadline - self._lead(self._deadline)

    def _has_read_all(self, now: float) -> bool:
        if self._busy_since is None:
            allowance = _FIRST_WAITS_SECONDS + _WAITING_SHARE * (now - self._started) - self._waited
            began = time.monotonic()
            while self._unread() and time.monotonic() < began + min(allowance, _PATIENCE_SECONDS):
                time.sleep(_POLL_SECONDS)
            self._waited += time.monotonic() - began
        if not self._unread():
            # Only now does the wait count: a reader that never reads is no reason to end early.
            self._lag = max(self._lag, self._waiting)
            return True
        self._busy_since = now if self._busy_since is None else self._busy_since
        self._waiting = now - self._busy_since
        return False

    def _lead(self, deadline: float) -> float:
        return min(_MARGIN * (self._lag + self._preparation), (deadline - self._started) / 2)
