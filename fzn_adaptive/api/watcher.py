"""A thread that holds a search to its limits."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from fzn_adaptive.memory import POLL_SECONDS, MemoryGuard


class Stoppable(Protocol):
    def stop(self) -> None: ...

    def save_memory(self) -> None: ...


@contextmanager
def watched(
    search: Stoppable, deadline: float, memory_limit: int | None, notes: list[str]
) -> Iterator[None]:
    if deadline == math.inf and not memory_limit:
        yield
        return
    guard = MemoryGuard(memory_limit, search.save_memory) if memory_limit else None
    done = threading.Event()

    def watch() -> None:
        while (left := deadline - time.monotonic()) > 0:
            if guard and guard.is_exceeded():
                notes.append(guard.message)
                break
            if done.wait(min(left, POLL_SECONDS if guard else threading.TIMEOUT_MAX)):
                return
        search.stop()

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        watcher.start()
        yield
    finally:
        done.set()
        if watcher.is_alive():
            watcher.join()
