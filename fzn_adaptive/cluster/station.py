"""The search on one Dask worker. Each of its threads runs `take_seat` as a task.

They share one model, and pass clauses to one another as the threads of `-p` do.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from importlib import import_module
from weakref import WeakValueDictionary

from fzn_adaptive.cluster.messages import CubeReport, Job, Letter, Reply
from fzn_adaptive.cluster.pooling import SharedPool
from fzn_adaptive.cluster.remote_ledger import RemoteLedger
from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.continuous_binding import has_guessed
from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.search.effort import Effort
from fzn_adaptive.search.exchange import Exchange, Record, Sharer
from fzn_adaptive.search.seats import options_of
from fzn_adaptive.search.session import Solution, open_session
from fzn_adaptive.search.team import effort_of
from fzn_adaptive.search.worker import Worker

LEASE_SECONDS = 60.0  # without a letter, home is taken for dead even if its connection stands
_PAUSE_SECONDS = 0.05

_stations: WeakValueDictionary[str, Station] = WeakValueDictionary()  # kept by their tasks
_registry_lock = threading.Lock()


def take_seat(key: str, job: Job, packed_text: bytes, seats: Sequence[int], place: int) -> None:
    """Runs until home lets go of the task, which the scheduler also does for a home that dies."""
    host = import_module("distributed").get_worker()
    task = host.state.tasks[host.get_current_task()]
    with _registry_lock:
        station = _stations.setdefault(key, Station(job, seats))

    def is_wanted() -> bool:
        is_leased = time.monotonic() < station.heard_at + LEASE_SECONDS
        return is_leased and task.state == "executing" and host.status.name in ("running", "paused")

    station.search(packed_text, place, is_wanted)
    while is_wanted():  # home has yet to read how it has ended
        time.sleep(_PAUSE_SECONDS)


def deliver(key: str, letter: Letter) -> Reply | None:
    """On the worker's event loop. None if no task has started."""
    station = _stations.get(key)
    return station.answer(letter) if station else None


class Station:
    def __init__(self, job: Job, seats: Sequence[int]) -> None:
        self.heard_at = time.monotonic()
        self._job, self._seats = job, seats
        self._exchange = Exchange(len(seats), lambda _: None)  # replies carry its record
        self._ledger = self._exchange.ledger = RemoteLedger()
        self._compiling = threading.Lock()
        self._compiled: Compiled | None = None
        self._pool: SharedPool | None = None
        self._workers: list[Worker] = []
        self._found: Solution | None = None  # without an objective
        self._ending: Outcome | None = None
        self._failure: str | None = None

    def search(self, packed_text: bytes, place: int, is_wanted: Callable[[], bool]) -> None:
        try:
            worker = self._seat(self._compile(packed_text), place)
            with closing(worker.steps()) as steps:
                for solution in steps:
                    if solution and solution.objective is None:
                        self._found = solution
                    if self._found or self._ending or not is_wanted():
                        return
            if not self._exchange.has_winner:
                self._ending = worker.ending
        except Exception as error:
            self._failure = "it is out of memory" if isinstance(error, MemoryError) else str(error)
            self._failure = self._failure or repr(error)

    def answer(self, letter: Letter) -> Reply:
        self.heard_at = time.monotonic()
        exchange, pool = self._exchange, self._pool
        if letter.solution and letter.cost is not None:
            exchange.offer(Record(letter.cost, letter.solution))
        exchange.bound = letter.bound
        pooled = pool.pick() if pool and letter.trades_pooled else None
        if pool and letter.pooled is not None:
            pool.add(letter.pooled)
        # The proofs are read before the record, which then has every solution that they rest on.
        ending, cubes, workers = (
            self._ending,
            self._ledger.trade(letter.cubes),
            self._workers.copy(),
        )
        bounds = [worker.session.bound for worker in workers]
        bound = max((bound for bound in bounds if bound is not None), default=None)
        if any(w.session.model.program and has_guessed(w.session.engine) for w in workers):
            ending, bound, cubes = ending and Outcome.STOPPED, None, CubeReport.empty()
        cost, solution = exchange.record or (None, self._found)
        if cost is not None and letter.cost is not None and cost >= letter.cost:
            solution = None
        effort = Effort.total(map(effort_of, workers))
        return Reply(cost, solution, bound, cubes, pooled, ending, self._failure, effort)

    def _compile(self, packed_text: bytes) -> Compiled:
        with self._compiling:
            if not self._compiled:
                self._compiled = self._job.compile(packed_text)
                self._pool = SharedPool(self._compiled, self._exchange, self._seats[0])
            return self._compiled

    def _seat(self, compiled: Compiled, place: int) -> Worker:
        number = self._seats[place]
        options = options_of(number, self._job.options)
        session = open_session(compiled, options)
        session.sharer = Sharer(session, self._exchange, place)
        worker = Worker.seated(session, options, self._job.profile, number)
        self._workers.append(worker)
        return worker
