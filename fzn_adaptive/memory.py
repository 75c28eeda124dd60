"""Holds this process to --memory-limit."""

from collections.abc import Callable

from fzn_adaptive.system import resident_mebibytes

POLL_SECONDS = 0.01
_TIGHT_SHARE = 0.85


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
