"""The stations of one search: starts one on each worker that comes, and drops those that go.

All of it runs between the search's steps, and none of it waits for the network.
"""

from __future__ import annotations

import asyncio
import time
import uuid
import warnings
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from itertools import count, islice
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from fzn_adaptive import __version__
from fzn_adaptive.cluster.hub import Hub, Peer
from fzn_adaptive.cluster.messages import Job
from fzn_adaptive.cluster.station import deliver, take_seat
from fzn_adaptive.errors import printable

if TYPE_CHECKING:
    from fzn_adaptive.search.solver import Solver

_ROLL_CALL_SECONDS = 0.5
# Between letters to one station: at least, and per station, as all pass through the scheduler.
_LETTER_SECONDS, _SECONDS_PER_STATION = 0.05, 0.005
_SILENT_SECONDS = 30  # then a worker counts as lost


def start_call(client: Any, call: Callable[[], Awaitable[Any]], seconds: float) -> Future[Any]:
    """On its own event loop, a client's methods are asynchronous."""

    async def run() -> Any:
        return await asyncio.wait_for(call(), seconds)

    return asyncio.run_coroutine_threadsafe(run(), client.loop.asyncio_loop)


def ask_version(client: Any, address: str, seconds: float) -> Future[Any]:
    """By the standard library alone, as nothing else is sure to be there."""
    return _run_on(client, address, seconds, resolve_name, "fzn_adaptive:__version__")


def version_fault(answer: Future[Any]) -> str | None:
    """Waits for the answer. Raises if the worker has given none."""
    try:
        version = answer.result()
    except ImportError:
        return "it has no fzn-adaptive"
    is_same = version == __version__
    return None if is_same else f"it has fzn-adaptive {version}, and this is {__version__}"


def _run_on(client: Any, address: str, seconds: float, *call: Any) -> Future[Any]:
    async def run() -> Any:
        return (await client.run(*call, workers=[address]))[address]

    return start_call(client, run, seconds)


class _Link(Peer):
    def __init__(self, seats: list[int], call: Future[Any]) -> None:
        super().__init__()
        self.key = f"fzn-adaptive-{uuid.uuid4().hex}"
        self.seats = seats
        self.tasks: list[Any] = []  # none until its version is known
        self.call: Future[Any] | None = call
        self.next_letter = 0.0


class Crew:
    def __init__(self, client: Any, solver: Solver, hub: Hub) -> None:
        self._client, self._hub = client, hub
        self._job, self._session = Job.of(solver), solver.session
        self._text: Any = None  # a task, whose result each worker fetches once
        self._links: dict[str, _Link] = {}
        self._left_out: set[str] = set()
        self._roll_call: Future[Any] | None = None
        self._next_roll_call = 0.0
        self._has_scheduler = True

    def attend(self) -> None:
        self._call_roll()
        for address, link in list(self._links.items()):
            if any(task.done() for task in link.tasks):
                self._drop(address, "its task has ended")
            elif link.call and link.call.done():
                answer, link.call = link.call, None
                self._hear(address, link, answer)
            elif not link.call and (now := time.monotonic()) >= link.next_letter:
                pause = max(_LETTER_SECONDS, _SECONDS_PER_STATION * len(self._links))
                link.next_letter = now + pause
                call = deliver, link.key, self._hub.letter(link)
                link.call = _run_on(self._client, address, _SILENT_SECONDS, *call)

    def close(self) -> None:
        for address in list(self._links):
            self._release(address)
        if self._text:
            self._text.release()

    def _call_roll(self) -> None:
        call = self._roll_call
        if not call and time.monotonic() >= self._next_roll_call:
            self._roll_call = start_call(self._client, self._client.nthreads, _SILENT_SECONDS)
        if not (call and call.done()):
            return
        self._roll_call, self._next_roll_call = None, time.monotonic() + _ROLL_CALL_SECONDS
        had_scheduler, self._has_scheduler = self._has_scheduler, _has_succeeded(call)
        if had_scheduler and not self._has_scheduler:
            self._warn("the cluster's scheduler does not answer; the search goes on here")
        threads: dict[str, int] = call.result() if self._has_scheduler else {}
        for address in self._links.keys() - threads.keys():
            self._drop(address, "it is gone")
        for address in sorted(threads.keys() - self._links.keys() - self._left_out):
            taken = {seat for link in self._links.values() for seat in link.seats}
            free = (seat for seat in count(self._job.options.threads) if seat not in taken)
            question = ask_version(self._client, address, _SILENT_SECONDS)
            self._links[address] = _Link(list(islice(free, threads[address])), question)

    def _hear(self, address: str, link: _Link, answer: Future[Any]) -> None:
        try:
            fault, reply = (None, answer.result()) if link.tasks else (version_fault(answer), None)
            if not (link.tasks or fault):
                self._start(address, link)
        except Exception as error:  # whatever Dask makes of a broken connection
            is_lost = isinstance(error, OSError | KeyError) or self._client.status != "running"
            if is_lost:
                self._drop(address, "it does not answer")
                return
            fault, reply = repr(error), None
        if fault := fault or (reply and self._hub.read(link, reply)):
            self._warn(f"the worker at {address} is left out, as {fault}")
        if fault or (reply and reply.ending):
            self._left_out.add(address)
            self._release(address)

    def _start(self, address: str, link: _Link) -> None:
        submit = self._client.submit
        if not self._text:
            with warnings.catch_warnings():  # its advice, to scatter, would not outlive a worker
                warnings.filterwarnings("ignore", "Sending large graph")
                self._text = submit(bytes, self._session.model.packed_text, pure=False)
        threads = 1 + max(seat for each in self._links.values() for seat in each.seats)
        job = self._job._replace(options=self._job.options.replace(threads=threads))
        for place in range(len(link.seats)):
            arguments = link.key, job, self._text, link.seats, place
            key = f"{link.key}-{place}"
            link.tasks.append(submit(take_seat, *arguments, key=key, workers=[address]))
        self._remark(f"the worker at {address} joins, with {len(link.seats)} of {threads} threads")

    def _drop(self, address: str, reason: str) -> None:
        """If it is still there, the next roll call starts it again."""
        tasks = self._links[address].tasks
        if any(task.status == "error" for task in tasks):
            self._left_out.add(address)
            self._warn(f"the worker at {address} is left out, as it could not run its task")
        elif tasks:
            self._remark(f"the worker at {address} is lost, as {reason}")
        self._release(address)

    def _release(self, address: str) -> None:
        link = self._links.pop(address)
        self._hub.forget(link)
        for task in link.tasks:
            task.release()

    def _warn(self, text: str) -> None:
        self._session.warnings.append(printable(f"fzn-adaptive: warning: {text}"))

    def _remark(self, text: str) -> None:
        self._session.remarks.append(f"cluster: {text}")


def _has_succeeded(call: Future[Any]) -> bool:
    return not call.cancelled() and call.exception() is None
