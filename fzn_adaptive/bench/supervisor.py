"""Run one pipeline under a deadline and a memory cap, and leave no process behind.

This is a program of its own, so that it can clean up even after its parent was killed outright:
the parent holds our standard input open, and end of file means that it has gone. We print the
monotonic clock at the start, then the pipeline's output, then a newline and a JSON report.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress

import psutil

from fzn_adaptive import system

POLL_SECONDS = 0.2
KILL_DELAY_SECONDS = 0.5


class Family:
    """All our descendants, including those that detach themselves."""

    def __init__(self) -> None:
        self._seen: set[psutil.Process] = set()
        self._strangers = set(psutil.Process().children())  # on Windows, the host of our console
        system.adopt_orphans()

    def living(self) -> set[psutil.Process]:
        candidates = self._seen.union(psutil.Process().children(recursive=True)) - self._strangers
        self._seen = set()
        for process in candidates:
            with suppress(psutil.Error):
                if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                    self._seen.add(process)
        return self._seen

    def memory_mib(self, *, split_shared_pages: bool) -> int:
        total = 0
        for process in self.living():
            with suppress(psutil.Error):
                usage = process.memory_full_info() if split_shared_pages else process.memory_info()
                total += getattr(usage, "pss", usage.rss)
        return total >> 20

    def kill(self) -> None:
        # Repeated because a process may fork between being listed and being killed.
        while living := self.living():
            for process in living:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            time.sleep(0.005)


def start(pipeline: list[list[str]]) -> list["subprocess.Popen[bytes]"]:
    processes: list[subprocess.Popen[bytes]] = []
    for command in pipeline:
        source = processes[-1].stdout if processes else None
        sink = subprocess.PIPE if len(processes) + 1 < len(pipeline) else None
        processes.append(subprocess.Popen(command, stdin=source or subprocess.DEVNULL, stdout=sink))
        if source:
            source.close()
    return processes


def supervise(
    pipeline: list[list[str]], deadline: float, memory_limit: int, scratch: str
) -> dict[str, object]:
    family = Family()
    over = threading.Event()
    abandoned = threading.Event()

    def watch_parent() -> None:
        os.read(0, 1)
        abandoned.set()
        over.set()

    def watch_pipeline() -> None:
        processes[-1].wait()
        over.set()

    threading.Thread(target=watch_parent, daemon=True).start()
    stopped, peak = "", 0
    try:
        began = time.monotonic()
        os.write(1, f"{began}\n".encode())
        processes = start(pipeline)
        threading.Thread(target=watch_pipeline, daemon=True).start()
        while not stopped and not over.wait(POLL_SECONDS):
            used = family.memory_mib(split_shared_pages=False)
            if used > memory_limit and system.SPLITS_SHARED_MEMORY:
                # Dearer, but it counts what forked workers share only once.
                used = family.memory_mib(split_shared_pages=True)
            peak = max(peak, used)
            if used > memory_limit:
                stopped = "memory"
            elif time.monotonic() - began > deadline:
                stopped = "time"
                processes[0].terminate()
                over.wait(KILL_DELAY_SECONDS)
        seconds = time.monotonic() - began
        if not stopped and not abandoned.is_set():
            with suppress(subprocess.TimeoutExpired):
                processes[0].wait(KILL_DELAY_SECONDS)
        codes = [process.returncode or 0 for process in processes]
    finally:
        family.kill()
        if abandoned.is_set():
            shutil.rmtree(scratch, ignore_errors=True)
    return {"seconds": seconds, "codes": codes, "stopped": stopped, "memory_mib": peak}


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    signal.signal(signal.SIGINT, lambda *_: None)  # On Windows, MiniZinc's for its solver.
    with suppress(BrokenPipeError):
        os.write(1, f"\n{json.dumps(supervise(**json.loads(sys.argv[1])))}\n".encode())
