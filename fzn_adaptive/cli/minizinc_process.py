"""What Linux tells of the MiniZinc process that reads this one's output."""

from __future__ import annotations

import contextlib
import os
import stat
import time

# Freeing a flattened model: each rate is about the highest seen on Challenge models.
_FREEING_SHARE_OF_WORK, _FREEING_SECONDS_PER_BYTE = 0.2, 4.5e-9
_IDLE_SECONDS = 1.0  # the most by which writing the FlatZinc may outlast all of MiniZinc's work
# Fields of /proc/PID/stat, counted from the one after the name.
_STATE, _USER_TICKS, _SYSTEM_TICKS, _RESIDENT_PAGES = 0, 11, 12, 21


class MiniZinc:
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor

    @classmethod
    def as_parent(cls) -> MiniZinc | None:
        return cls._with_id(str(os.getppid()))

    @classmethod
    def piped_from(cls, descriptor: int) -> MiniZinc | None:
        """As in `fzn-adaptive model.fzn | minizinc --ozn-file model.ozn`."""
        try:
            pipe = os.fstat(descriptor)
            processes = os.listdir("/proc") if stat.S_ISFIFO(pipe.st_mode) else []
        except OSError:
            return None
        for process in filter(str.isdigit, processes):
            with contextlib.suppress(OSError):  # another user's, or gone
                if os.path.samestat(os.stat(f"/proc/{process}/fd/0"), pipe) and (
                    found := cls._with_id(process)
                ):
                    return found
        return None

    @classmethod
    def _with_id(cls, process: str) -> MiniZinc | None:
        with contextlib.suppress(OSError):
            descriptor = os.open(f"/proc/{process}/stat", os.O_RDONLY)
            if b" (minizinc) " in os.pread(descriptor, 64, 0):
                return cls(descriptor)
            os.close(descriptor)
        return None

    def is_working(self) -> bool:
        """False while it waits, whether for us or for the reader of its own output."""
        return self._fields()[_STATE] in (b"R", b"D")

    def seconds_worked(self) -> float:
        fields = self._fields()
        return (int(fields[_USER_TICKS]) + int(fields[_SYSTEM_TICKS])) / os.sysconf("SC_CLK_TCK")

    def seconds_to_exit(self) -> float:
        resident = int(self._fields()[_RESIDENT_PAGES]) * os.sysconf("SC_PAGE_SIZE")
        by_work = _FREEING_SHARE_OF_WORK * self.seconds_worked()
        return min(by_work, _FREEING_SECONDS_PER_BYTE * resident)

    def seconds_since_limit_was_set(self, path: str) -> float:
        """It works out the time that is left, and only then creates and writes the FlatZinc.

        Until the file is first read, its access time is that of its creation.
        """
        try:
            age = time.time() - os.stat(path).st_atime
        except (OSError, ValueError):
            return 0
        return age if 0 <= age < self.seconds_worked() + _IDLE_SECONDS else 0

    def _fields(self) -> list[bytes]:
        try:
            return os.pread(self._descriptor, 1024, 0).rpartition(b")")[2].split()
        except OSError:  # it has gone
            return [b"0"] * (_RESIDENT_PAGES + 1)
