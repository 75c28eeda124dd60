"""Several workers against one, simulated on one core by giving each the same ticks.

Each worker has a clock of its own, its ticks, and the one that lags takes the next step. What one
sends reaches another only when that one's clock has got as far. So a seed gives one result on any
machine. It leaves out what real threads lose to shared caches, memory and the interpreter's lock.
Points are the MiniZinc Challenge's. The last column is the share of its time, by the real clock,
for which the mean worker would hold that lock.
"""

from collections import deque
from math import inf
from pathlib import Path
from statistics import fmean
from time import perf_counter
from typing import NamedTuple

from lock_time import STOPWATCH
from measuring import Failure, argument_parser, models, print_heading, print_row

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.flatzinc.model import Integers
from fzn_adaptive.flatzinc.reader import read_file
from fzn_adaptive.options import Options
from fzn_adaptive.search.cubes import Ledger
from fzn_adaptive.search.exchange import Exchange, Record, Sharer
from fzn_adaptive.search.seats import options_of
from fzn_adaptive.search.session import Solution, open_session
from fzn_adaptive.search.worker import Worker
from fzn_adaptive.selectors.pool import Point

TICKS_PER_SECOND = 40_000_000


class Letter(NamedTuple):
    """What a worker has sent in one step."""

    tick: int
    record: Record | None
    messages: list[Integers]
    pooled: list[Point] | None


class Result(NamedTuple):
    cost: float = inf
    is_closed: bool = False
    ticks: int = 0  # at the end
    finder: str = ""

    def points(self, other: "Result") -> float:
        if not (self.is_closed or self.cost < inf):
            return 0
        own, rival = ((not result.is_closed, result.cost) for result in (self, other))
        if own != rival:
            return own < rival
        mine, theirs = self.ticks // TICKS_PER_SECOND, other.ticks // TICKS_PER_SECOND
        return theirs / (mine + theirs) if mine + theirs else 0.5

    def describe(self, sign: int) -> str:
        objective = f"{sign * self.cost} by {self.finder}" if self.cost < inf else "none"
        return objective + (f", closed at {self.ticks / 1e6:.0f}" if self.is_closed else "")


class SimulatedThread:
    """It has an exchange to itself, and the simulation carries what it sends."""

    def __init__(self, compiled: Compiled, options: Options, number: int, ledger: Ledger) -> None:
        options = options_of(number, options)
        self.session = session = open_session(compiled, options)
        self.letters: list[deque[Letter]] = [deque() for _ in range(options.threads)]  # by sender
        self._exchange = Exchange(options.threads, lambda _: None)
        self._exchange.ledger = ledger
        self._outboxes = self._exchange.inboxes.copy()
        self._inbox = self._outboxes.pop(number)
        if options.threads > 1:
            session.sharer = Sharer(session, self._exchange, number)
        self.worker = Worker.seated(session, options, None, number)
        self._steps = self.worker.steps()
        self.seconds = self.released_seconds = 0.0

    @property
    def ticks(self) -> int:
        return self.session.counts.ticks

    @property
    def lock_share(self) -> float:
        return 1 - self.released_seconds / self.seconds if self.seconds else 0

    def step(self) -> tuple[Solution | None, Letter]:
        self._read_letters()
        exchange = self._exchange
        pooled = exchange.pooled.copy()
        start, released = perf_counter(), STOPWATCH.released
        solution = next(self._steps, None)
        self.seconds += perf_counter() - start
        self.released_seconds += STOPWATCH.released - released
        messages = list(self._outboxes[0]) if self._outboxes else []
        for outbox in self._outboxes:
            outbox.clear()
        has_pooled = list(map(id, pooled)) != list(map(id, exchange.pooled))
        record = exchange.record if solution else None
        return solution, Letter(
            self.ticks, record, messages, exchange.pooled.copy() if has_pooled else None
        )

    def _read_letters(self) -> None:
        exchange = self._exchange
        for letters in self.letters:
            while letters and letters[0].tick <= self.ticks:
                _, record, messages, pooled = letters.popleft()
                if record and not (exchange.record and exchange.record.cost <= record.cost):
                    exchange.record = record
                self._inbox.extend(messages)
                exchange.pooled[:] = pooled or exchange.pooled


def compile_file(path: Path) -> Compiled:
    model = read_file(str(path))
    if model.floats or model.restarts:
        raise Failure(f"{path}: floats and restart predicates are not simulated")
    return Compiled(model, "a best solution")


def seat_threads(compiled: Compiled, count: int, seed: int) -> list[SimulatedThread]:
    options, ledger = Options(threads=count, free_search=True, seed=seed), Ledger()
    return [SimulatedThread(compiled, options, number, ledger) for number in range(count)]


def simulate(threads: list[SimulatedThread], ticks: int) -> Result:
    result = Result(ticks=ticks)
    while (thread := min(threads, key=lambda thread: thread.ticks)).ticks < result.ticks:
        solution, letter = thread.step()
        if thread.ticks > result.ticks:
            continue
        if solution and solution.objective is None:
            result = Result(0, True, thread.ticks, solution.finder)
        elif solution and thread.session.cost < result.cost:
            result = result._replace(cost=thread.session.cost, finder=solution.finder)
        if ending := thread.worker.ending:
            result = result._replace(is_closed=ending == Outcome.EXHAUSTED, ticks=thread.ticks)
        for other in threads if letter.record or letter.messages or letter.pooled else ():
            if other is not thread:
                other.letters[threads.index(thread)].append(letter)
    return result


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("source", type=Path, help="a list of instances, or a folder of FlatZinc")
    parser.add_argument("patterns", nargs="*", help="only the instances with such names")
    parser.add_argument("--workers", type=int, default=8, metavar="N")
    parser.add_argument("--ticks", type=float, default=400, metavar="MILLIONS", help="for each")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print_heading(["instance", f"{options.workers} workers", "one", "points", "lock held"])
    won = lost = 0.0
    ticks, shares = int(1e6 * options.ticks), []
    for name, path in models(options.source, options.patterns):
        compiled = compile_file(path)
        one = simulate(seat_threads(compiled, 1, options.seed), ticks)
        many = simulate(threads := seat_threads(compiled, options.workers, options.seed), ticks)
        shares.append([thread.lock_share for thread in threads])
        del threads
        won, lost = won + many.points(one), lost + one.points(many)
        sign = -1 if compiled.model.goal == "maximize" else 1
        figures = f"{many.points(one):.2f}", f"{fmean(shares[-1]):.1%}"
        print_row([name, many.describe(sign), one.describe(sign), *figures])
    print(f"\n{options.workers} workers take {won:g} of {won + lost:g} points")
    print("Lock held, by seat:", *(f"{fmean(seat):.1%}" for seat in zip(*shares, strict=True)))


if __name__ == "__main__":
    main()
