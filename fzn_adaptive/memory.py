"""Holds a solve to --memory-limit, by the resident size of the process."""

import os
import resource
import sys
from collections.abc import Callable

POLL_SECONDS = 0.01
_TIGHT_SHARE = 0.85


def resident_mebibytes() -> float:
    try:
        with open("/proc/self/statm", "rb") as file:
            return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
    except OSError:  # the peak is the best that other systems offer
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak / (2**20 if sys.platform == "darwin" else 2**10)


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
