"""Keeps intermediate solutions from queueing up in front of the best one.

MiniZinc can take seconds to render a solution, and soon after its time limit or a signal it drops
whatever it has not yet read. So a reader gets a solution only when it is done with the one before.
"""

import time
from collections.abc import Callable

# A quick reader is waited for, so that it misses nothing. All waits together may take the
# patience, and this share of the time.
_WAITING_SHARE = 0.01
_MOST_PATIENCE_SECONDS, _PATIENCE_SHARE_OF_LIMIT = 1.0, 0.02
_POLL_SECONDS = 0.0001


class Pace:
    """Writes solutions, and tells when the reader is ready for another.

    An empty pipe shows only that the reader has taken the last solution, not that it is done with
    it. So the first byte of the next one, which is the same in all, is sent ahead. A reader that
    takes this byte has come back for more.
    """

    def __init__(
        self, write: Callable[[str], None], unread: Callable[[], int], time_limit: float
    ) -> None:
        self._write = write
        self._unread = unread
        self._started = time.monotonic()
        self._patience = min(_MOST_PATIENCE_SECONDS, _PATIENCE_SHARE_OF_LIMIT * time_limit)
        self._lead = ""  # the start of every solution; empty until one has been written
        self._sent_ahead = ""

    def is_ready(self, *, may_send_ahead: bool = True) -> bool:
        """Ask only with a solution in hand: after this, a solution has to be written next."""
        if self._lead and may_send_ahead and not self._sent_ahead:
            if not self._drains():
                return False
            self._write(self._lead)
            self._sent_ahead = self._lead
        return self._drains()

    def write(self, text: str) -> None:
        """`text` starts with a solution."""
        assert text.startswith(self._sent_ahead)
        self._write(text.removeprefix(self._sent_ahead))
        self._lead, self._sent_ahead = text[0], ""

    def _drains(self) -> bool:
        began = time.monotonic()
        end = began + self._patience + _WAITING_SHARE * (began - self._started)
        while (unread := self._unread()) and time.monotonic() < end:
            time.sleep(_POLL_SECONDS)
        self._patience -= time.monotonic() - began
        return not unread
