"""Holds this process to --memory-limit."""

import os
from collections.abc import Callable

from fzn_adaptive.system import resident_mebibytes

POLL_SECONDS = 0.01
_TIGHT_SHARE = 0.85
_OWN_TENTHS = 9  # of MEMORY_LIMIT, which also has to hold MiniZinc
_MOST_DIGITS = 18


def limit_from_environment(warn: Callable[[str], object]) -> int | None:
    """The solver's part of MEMORY_LIMIT, which the MiniZinc Challenge sets, in MiB."""
    text = os.environ.get("MEMORY_LIMIT", "").strip()
    if not text:
        return None
    if text.isdecimal() and len(text) <= _MOST_DIGITS and int(text):
        return max(int(text) * _OWN_TENTHS // 10, 1)
    warn(
        "fzn-adaptive: warning: the environment variable MEMORY_LIMIT is ignored, as it needs "
        f"a whole number of MiB, 1 or more, and not {text!r}"
    )
    return None


class MemoryGuard:
    """Asks to save memory near the limit, and again whenever half of what was left has gone."""

    def __init__(self, limit: int, save: Callable[[], object]) -> None:
        self.message = f"fzn-adaptive: stopped at the memory limit of {limit:,} MiB"
        self._limit = limit
        self._save = save
        self._tight = _TIGHT_SHARE * limit

    def is_exceeded(self) -> bool:
        used = resident_mebibytes()
        if used >= self._tight:
            self._tight = (used + self._limit) / 2
            self._save()
        return used >= self._limit
