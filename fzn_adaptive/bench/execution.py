"""Run independent tasks on local processes or on a Dask cluster. Nothing here knows MiniZinc."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from math import inf
from multiprocessing.connection import Connection
from typing import TypeVar

from fzn_adaptive import system
from fzn_adaptive.cluster.connection import connect

Task = TypeVar("Task")
Result = TypeVar("Result")

_RESIZE_SECONDS = 2


@dataclass(frozen=True)
class Pool:
    executor: Executor
    slots: Callable[[], int]  # how many tasks can run at once; a cluster grows and shrinks

    def completed(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], deadline: float = inf
    ) -> Iterator[tuple[Task, "Future[Result]"]]:
        """Yield each task exactly once, as it ends. `function` and the tasks must be picklable.

        Tasks start in order and are drawn only as slots come free, so they may be large.
        Raises TimeoutError once `time.monotonic()` is past the deadline.
        """
        waiting = iter(tasks)
        started: dict[Future[Result], Task] = {}
        while True:
            room = 2 * max(1, self.slots()) - len(started)
            for task in islice(waiting, max(0, room)):
                started[self.executor.submit(function, task)] = task
            if not started:
                return
            if (left := deadline - time.monotonic()) <= 0:
                raise TimeoutError
            done, _ = wait(started, timeout=min(_RESIZE_SECONDS, left), return_when=FIRST_COMPLETED)
            for future in [future for future in started if future in done]:
                yield started.pop(future), future


@contextmanager
def local_pool(jobs: int) -> Iterator[Pool]:
    """Workers end at once when the block is left, or when this process is killed."""
    jobs = min(jobs, system.MOST_POOL_PROCESSES)
    context = multiprocessing.get_context("spawn")
    lifeline, held_end = context.Pipe(duplex=False)
    executor = ProcessPoolExecutor(jobs, context, _live_while_open, (lifeline,))
    try:
        yield Pool(executor, lambda: jobs)
    finally:
        held_end.close()
        executor.shutdown(cancel_futures=True)
        lifeline.close()


@contextmanager
def dask_pool(address: str) -> Iterator[Pool]:
    """The scheduler gives the tasks of a lost worker to another."""
    with connect(address) as client:
        yield Pool(client.get_executor(pure=False), lambda: sum(client.nthreads().values()))


def _live_while_open(lifeline: Connection) -> None:
    def watch() -> None:
        with suppress(EOFError, BrokenPipeError):
            lifeline.recv_bytes()
        os._exit(0)

    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the parent to handle.
    threading.Thread(target=watch, daemon=True).start()
