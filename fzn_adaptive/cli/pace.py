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
from math import inf
from typing import NamedTuple

from fzn_adaptive.cli.minizinc_process import MiniZinc

_MARGIN, _LEAST_MARGIN = 1.5, 1.2  # on the time to pass on a solution: planned for, and insisted on
_CROWDED_BYTES = 1 << 15  # half of what a pipe holds
# A quick reader is waited for, so that it misses nothing: so long at a time, and so much in all.
_PATIENCE_SECONDS, _POLL_SECONDS = 0.01, 0.0002
_FIRST_WAITS_SECONDS, _WAITING_SHARE = 0.05, 0.01
_HANDOVER_SECONDS = 0.2  # for this process to start, and for its last words to be passed on
_SLOW_RENDERING_SECONDS = 0.05  # no solution is left out to save less
_RENDERING_SECONDS_PER_VALUE = 1e-5  # MiniZinc 2.6 reading a value back and showing it


class Times(NamedTuple):
    """On the monotonic clock."""

    started: float
    deadline: float  # of the search
    limit: float  # the user's


def plan_times(started: float, seconds: float, path: str, minizinc: MiniZinc | None) -> Times:
    limit, ending = started + seconds, min(_HANDOVER_SECONDS, seconds / 4)
    if minizinc:
        limit = min(limit, time.monotonic() - minizinc.seconds_since_limit_was_set(path) + seconds)
        ending += minizinc.seconds_to_exit()
    # The ending is only an estimate, and an easy model should still get its answer.
    return Times(started, max(limit - ending, started + (limit - started) / 4, started), limit)


def unread_bytes(descriptor: int) -> int:
    """What is waiting in a pipe; 0 for anything else."""
    try:
        if not stat.S_ISFIFO(os.fstat(descriptor).st_mode):
            return 0
        return int.from_bytes(fcntl.ioctl(descriptor, termios.FIONREAD, bytes(4)), sys.byteorder)
    except OSError:
        return 0


class Pace:
    """Under a time limit, the reader gets a solution only when it is done with the one before.

    Of most readers we know only what they have read. Of MiniZinc we also know when it is rendering.
    """

    def __init__(
        self, unread: Callable[[], int], minizinc: MiniZinc | None, times: Times | None
    ) -> None:
        self.rendering = 0.0  # the most work that MiniZinc has put into one solution
        self._unread = unread
        self._minizinc = minizinc
        self._times = times
        self._lag = 0.0  # the longest that the reader has kept a solution waiting
        self._expected = 0.0  # of MiniZinc, since the first solution may also be the last
        self._preparation = 0.0  # our own time per solution
        self._waited = 0.0
        self._busy_since: float | None = None
        self._waiting = 0.0  # from then until it was last seen busy
        self._has_turn = False  # other solutions join a queue, so their cost cannot be told
        self._worked_before: float | None = None  # MiniZinc's seconds, while it has a solution

    def expect(self, values_per_solution: int) -> None:
        if self._minizinc:
            self._expected = _RENDERING_SECONDS_PER_VALUE * values_per_solution

    def wrote(self, preparation: float) -> None:
        self._preparation = preparation
        if self._minizinc and self._has_turn:
            self._worked_before = self._minizinc.seconds_worked()
        self._has_turn = False

    def is_ready(self, now: float) -> bool:
        """Whether to write another solution, other than the last."""
        times = self._times
        if not times:
            return self._unread() < _CROWDED_BYTES
        is_idle = self._has_caught_up(now, times)
        self._has_turn = is_idle and now < times.deadline - 2 * self._lead(times)
        return self._has_turn

    def finishing_time(self) -> float:
        """When the last solution has to go, for the reader to be done with it in time."""
        return self._times.deadline - self._lead(self._times) if self._times else inf

    def await_last_turn(self) -> bool:
        """Waits for MiniZinc. False if one more solution would keep it beyond the limit."""
        while self._times:
            is_rendering = self.watch_rendering()
            end = time.monotonic() + self._preparation + _LEAST_MARGIN * self.rendering
            if end > self._times.limit:
                return self.rendering < _SLOW_RENDERING_SECONDS
            if not is_rendering:
                break
            time.sleep(_POLL_SECONDS)
        return True

    def watch_rendering(self) -> bool:
        """Whether MiniZinc is still at it."""
        if not self._minizinc or self._worked_before is None:
            return False
        is_working = self._minizinc.is_working()
        self.rendering = max(self.rendering, self._minizinc.seconds_worked() - self._worked_before)
        if not (is_working or self._unread()):
            self._worked_before = None
        return is_working

    def _is_busy(self) -> bool:
        return self.watch_rendering() or self._unread() > 0

    def _has_caught_up(self, now: float, times: Times) -> bool:
        if self._busy_since is None:
            allowance = _FIRST_WAITS_SECONDS + _WAITING_SHARE * (now - times.started) - self._waited
            began = time.monotonic()
            while self._is_busy() and time.monotonic() < began + min(allowance, _PATIENCE_SECONDS):
                time.sleep(_POLL_SECONDS)
            self._waited += time.monotonic() - began
        if not self._is_busy():
            # Only now does the wait count: a reader that never reads is no reason to end early.
            self._lag, self._busy_since = max(self._lag, self._waiting), None
            return True
        self._busy_since = now if self._busy_since is None else self._busy_since
        self._waiting = now - self._busy_since
        return False

    def _lead(self, times: Times) -> float:
        """A guess costs at most half: a reader that kept us waiting may only have paused."""
        guess = min(_MARGIN * max(self._lag, self._expected), (times.deadline - times.started) / 2)
        return max(guess, _MARGIN * self.rendering) + _MARGIN * self._preparation
