"""Runs workers on threads. The engine releases the interpreter's lock while it searches."""

import queue
import threading
import time
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import repeat
from typing import NamedTuple

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.options import Options
from fzn_adaptive.search.exchange import Exchange, Sharer
from fzn_adaptive.search.seats import options_of
from fzn_adaptive.search.session import Session, Solution, Steps, open_session
from fzn_adaptive.search.worker import Worker

_HEARTBEAT_SECONDS, _PAUSE_SECONDS = 0.02, 0.002
_WAITING_SOLUTIONS = 16  # beyond that, a finder waits for the reader, as it would alone


class _Win(NamedTuple):
    """A worker has found the first satisfying assignment, and has paused there."""

    worker: Worker
    steps: Steps
    solution: Solution


class ThreadPool:
    def __init__(self, compiled: Compiled, options: Options) -> None:
        """Loads the one presolved model into one engine per thread."""
        self._events: queue.SimpleQueue[Solution | _Win | Worker | BaseException]
        self._events = queue.SimpleQueue()
        self._is_over = False
        exchange = self.exchange = Exchange(options.threads, self._events.put)
        self.options = [options_of(number, options) for number in range(options.threads)]
        with ThreadPoolExecutor(options.threads) as pool:
            self.sessions: list[Session] = list(
                pool.map(open_session, repeat(compiled), self.options)
            )
        for number, session in enumerate(self.sessions):
            session.sharer = Sharer(session, exchange, number)

    def steps(self, workers: Sequence[Worker]) -> Generator[Solution | None, None, Outcome | None]:
        """Returns how the first worker to end has ended. By then all its solutions are out."""
        threads = [threading.Thread(target=self._work, args=[w], daemon=True) for w in workers]
        event = None
        try:
            for thread in threads:
                thread.start()
            while not isinstance(event := self._next_event(), _Win | Worker | BaseException):
                yield event
        finally:
            self._is_over = True
            for worker in workers:
                if not (isinstance(event, _Win) and worker is event.worker):
                    worker.session.engine.stop()
            for thread in filter(threading.Thread.is_alive, threads):
                thread.join()
        if isinstance(event, BaseException):
            raise event
        if isinstance(event, Worker):
            return event.ending
        # The winner lists the other solutions alone, so none can come twice.
        event.worker.session.sharer = None
        yield event.solution
        yield from event.steps
        return event.worker.ending

    def _next_event(self) -> "Solution | _Win | Worker | BaseException | None":
        with suppress(queue.Empty):
            return self._events.get(timeout=_HEARTBEAT_SECONDS)
        return None

    def _work(self, worker: Worker) -> None:
        steps = worker.steps()
        try:
            for solution in steps:
                if solution and solution.objective is None:
                    self._events.put(_Win(worker, steps, solution))
                    return
                while solution and self._events.qsize() > _WAITING_SOLUTIONS and not self._is_over:
                    time.sleep(_PAUSE_SECONDS)
            if not (worker.session.sharer and worker.session.sharer.has_lost):
                self._events.put(worker)
        except BaseException as error:
            self._events.put(error)
