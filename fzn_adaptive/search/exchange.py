"""What the threads of a parallel search pass to one another: solutions, facts, clauses, cubes."""

import threading
from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.engine.sharing_binding import Port
from fzn_adaptive.flatzinc.model import Integers
from fzn_adaptive.search.cubes import Ledger
from fzn_adaptive.search.seats import run_scale_of
from fzn_adaptive.search.session import LocalSession, SearchEnded, Session, Solution

if TYPE_CHECKING:
    from fzn_adaptive.selectors.pool import Point

SHARING_TICKS = 300_000  # between exchanges, at the least
# A long run is ended for an exchange after so many ticks, this share of all work, and so many
# conflicts: without those, a long descent would never get to its end.
_OVERDUE_TICKS, _OVERDUE_SHARE, _OVERDUE_CONFLICTS = 20_000_000, 0.005, 1000
_INBOX_MESSAGES = 1024  # a thread that is busy for long loses the older ones
_LONGEST_IMPORT = 1 << 22  # words


class Record(NamedTuple):
    cost: int
    solution: Solution


class Exchange:
    """A solution is delivered before it becomes the record, and both happen before its finder goes
    on. So no thread can end the search by reasoning that rests on a solution still under way.
    """

    def __init__(self, threads: int, deliver: Callable[[Solution], None]) -> None:
        """`deliver` gets each solution that improves on all earlier ones, and must not block."""
        self.lock = threading.Lock()
        self.deliver = deliver
        self.record: Record | None = None
        self.has_winner = False  # of the race to a satisfying assignment
        self.inboxes = [deque[Integers](maxlen=_INBOX_MESSAGES) for _ in range(threads)]
        self.ledger = Ledger()
        self.pooled: list[Point] = []
        self.bound: int | None = None  # on the cost, as proved on other machines

    def offer(self, record: Record) -> bool:
        """Whether it is the best so far."""
        with self.lock:
            if self.record and self.record.cost <= record.cost:
                return False
            self.deliver(record.solution)
            self.record = record
            return True


class Sharer:
    """One thread's end of the exchange."""

    def __init__(self, session: Session, exchange: Exchange, number: int) -> None:
        self.has_lost = False  # it has found a satisfying assignment, but not the first
        self._session = session
        self._exchange = exchange
        self._inbox = exchange.inboxes[number]
        self._others = [inbox for inbox in exchange.inboxes if inbox is not self._inbox]
        self._port = None if isinstance(session, LocalSession) else Port(session.engine)
        self._next_sharing = 0
        self._failures = 0  # at the last exchange
        session.ledger, session.pooled = exchange.ledger, exchange.pooled
        session.run_scale = run_scale_of(number, len(exchange.inboxes))

    def announce(self, solution: Solution) -> bool:
        """Whether it is news to the other threads."""
        exchange, cost = self._exchange, self._session.cost
        if cost is not None:
            return exchange.offer(Record(cost, solution))
        with exchange.lock:
            self.has_lost, exchange.has_winner = exchange.has_winner, True
        if self.has_lost:
            # It must not go on, as it would rule out what nobody has printed.
            raise SearchEnded(Outcome.STOPPED)
        return True

    def is_behind(self) -> bool:
        """Whether its run should end, for a better solution or an exchange that is overdue."""
        counts = self._session.counts
        is_overdue = (
            (1 - _OVERDUE_SHARE) * counts.ticks > self._next_sharing + _OVERDUE_TICKS
            and counts.failures > self._failures + _OVERDUE_CONFLICTS
        )
        return is_overdue or self._better_record() is not None

    def share(self) -> None:
        """Between runs."""
        session, counts = self._session, self._session.counts
        is_due = counts.ticks >= self._next_sharing
        # Read before the record, so that the session has every solution on which they rest.
        messages = self._collect() if is_due else []
        if record := self._better_record():
            session.adopt(record.solution)
        if self._exchange.ledger.proves(session.cost):
            raise SearchEnded(Outcome.EXHAUSTED)
        if not (is_due and self._port):
            return
        if (bound := self._exchange.bound) is not None:
            session.prove_cost_at_least(bound)
        outcome, message = self._port.export()
        session.check(outcome)
        for inbox in self._others if len(message) else ():
            inbox.append(message)
        if messages:
            session.check(self._port.receive(np.concatenate(messages)))
        # After a better solution, every thread may send a new bound for every variable.
        pause = max(8, 4 * len(self._others)) * counts.variables
        self._next_sharing = counts.ticks + max(SHARING_TICKS * session.run_scale, pause)
        self._failures = counts.failures

    def _better_record(self) -> Record | None:
        record, cost = self._exchange.record, self._session.cost
        return record if record and (cost is None or record.cost < cost) else None

    def _collect(self) -> list[Integers]:
        messages, length = [], 0
        while self._inbox and length < _LONGEST_IMPORT:
            messages.append(self._inbox.popleft())
            length += len(messages[-1])
        return messages
