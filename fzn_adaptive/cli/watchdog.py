"""Ends a solve at a limit or on a signal, whatever the main thread is doing."""

import _thread
import os
import select
import signal
import time
from collections.abc import Callable

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_PERIOD_SECONDS = 0.05


def postpone_signals() -> None:
    """Until `watch`, so that an early Ctrl-C does not break into an import."""
    signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)


def watch(
    deadline: Callable[[], float],
    interrupt: Callable[[bool], object],
    patrol: Callable[[], object] | None = None,
    period: float = _PERIOD_SECONDS,
) -> None:
    """Calls `interrupt(by_signal)` from another thread, and until then `patrol()` once a period.

    `deadline()` is on the monotonic clock, and may move. Python runs signal handlers only between
    the main thread's bytecodes, and that thread may be deep in C. The wake-up pipe is written
    at once.
    """
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
    for number in _SIGNALS:
        signal.signal(number, lambda *_: None)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _SIGNALS)

    def wait() -> None:
        while True:
            left = max(deadline() - time.monotonic(), 0)
            signalled, _, _ = select.select([reader], [], [], min(left, period))
            if signalled or left <= period:
                interrupt(bool(signalled))
            elif patrol:
                patrol()

    _thread.start_new_thread(wait, ())
