"""Ends a solve at a limit or on a signal, whatever the main thread is doing."""

import _thread
import os
import time
from collections.abc import Callable
from functools import cache

from fzn_adaptive import system

_PERIOD_SECONDS = 0.05
_MARGIN_SECONDS = 0.2  # for Python to start, and for the last solution to be checked and written


@cache
def postpone_signals() -> int:
    """They wait in this pipe for `on_signal`, so that an early Ctrl-C breaks into no import."""
    return system.catch_stop_signals()


def search_seconds(time_limit: float) -> float:
    return time_limit - min(_MARGIN_SECONDS, time_limit / 4)


def on_signal(react: Callable[[int], object]) -> None:
    """Calls `react` with the number of the first signal, from a thread of its own.

    Python runs signal handlers only between the main thread's bytecodes, and that thread may be
    deep in C. The wake-up pipe is written at once.
    """
    reader = postpone_signals()
    _thread.start_new_thread(lambda: react(os.read(reader, 1)[0]), ())


def watch(
    deadline: float,
    expire: Callable[[], object],
    patrol: Callable[[], object] = lambda: None,
    period: float = _PERIOD_SECONDS,
) -> None:
    """Calls `expire` from a thread of its own, and until then `patrol` once a period.

    `deadline` is on the monotonic clock.
    """

    def wait() -> None:
        while (left := deadline - time.monotonic()) > 0:
            time.sleep(min(left, period))
            patrol()
        expire()

    _thread.start_new_thread(wait, ())
