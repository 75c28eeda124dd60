"""The resident size of this process, for --memory-limit and the statistics."""

import os
import resource
import sys
from collections.abc import Callable
from contextlib import suppress

POLL_SECONDS = 0.01
_TIGHT_SHARE = 0.85


def resident_mebibytes() -> float:
    try:
        with open("/proc/self/statm", "rb") as file:
            return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
    except OSError:  # the peak is the best that other systems offer
        return peak_mebibytes()


def peak_mebibytes() -> float:
    # On Linux, getrusage would also count the program that this process was forked from.
    with suppress(OSError), open("/proc/self/status", "rb") as file:
        for line in file:
            if line.startswith(b"VmHWM:"):
                return int(line.split()[1]) / 2**10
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
