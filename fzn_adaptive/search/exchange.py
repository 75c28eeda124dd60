"""What the threads of a parallel search pass to one another: solutions, root facts and clauses."""

import threading
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.engine.sharing_binding import Port
from fzn_adaptive.flatzinc.model import Integers
from fzn_adaptive.search.session import LocalSession, SearchEnded, Session, Solution

SHARING_TICKS = 300_000  # between exchanges, at the least
_INBOX_MESSAGES = 256  # a thread that never restarts loses the older ones


class _Record(NamedTuple):
    cost: int
    solution: Solution


class Exchange:
    """A solution is delivered before it becomes the record, and both happen before its finder goes
    on. So no thread can end the search by reasoning that rests on a solution still under way.
    """

    def __init__(self, threads: int, deliver: Callable[[Solution], None]) -> None:
        self.lock = threading.Lock()
        self.deliver = deliver  # gets each solution that improves on all earlier ones, in order
        self.record: _Record | None = None
        self.has_winner = False  # of the race to a satisfying assignment
        self.inboxes = [deque[Integers](maxlen=_INBOX_MESSAGES) for _ in range(threads)]


class Sharer:
    """One thread's end of the exchange."""

    def __init__(self, session: Session, exchange: Exchange, number: int) -> None:
        self.has_lost = False  # it has found a satisfying assignment, but not the first
        self._session = session
        self._exchange = exchange
        self._inbox = exchange.inboxes[number]
        self._port = None if isinstance(session, LocalSession) else Port(session.engine)
        self._next_sharing = 0

    def announce(self, solution: Solution) -> bool:
        """Whether it is news to the other threads."""
        exchange, cost = self._exchange, self._session.cost
        with exchange.lock:
            if cost is None:
                self.has_lost, exchange.has_winner = exchange.has_winner, True
                if self.has_lost:
                    # It must not go on, as it would rule out what nobody has printed.
                    raise SearchEnded(Outcome.STOPPED)
                return True
            if exchange.record and exchange.record.cost <= cost:
                return False
            exchange.deliver(solution)
            exchange.record = _Record(cost, solution)
            return True

    def is_behind(self) -> bool:
        record, cost = self._exchange.record, self._session.cost
        return record is not None and (cost is None or record.cost < cost)

    def share(self) -> None:
        """Between runs."""
        session, port = self._session, self._port
        if self.is_behind():
            record = self._exchange.record
            assert record
            session.adopt(record.solution)
        if port is None or session.counts.ticks < self._next_sharing:
            return
        outcome, message = port.export()
        session.check(outcome)
        for inbox in self._exchange.inboxes if len(message) else ():
            if inbox is not self._inbox:
                inbox.append(message)
        for _ in range(len(self._inbox)):
            session.check(port.receive(self._inbox.popleft()))
        self._next_sharing = session.counts.ticks + max(SHARING_TICKS, 8 * session.counts.variables)
