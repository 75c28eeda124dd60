"""The workers of one search, one per thread, and what holds of them together."""

from __future__ import annotations

from collections.abc import Generator
from typing import TYPE_CHECKING, TypeAlias

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import STATISTICS, Outcome
from fzn_adaptive.options import Options
from fzn_adaptive.search.bandit import PlugIns
from fzn_adaptive.search.builder import PortfolioBuilder
from fzn_adaptive.search.effort import ArmTotals, Effort
from fzn_adaptive.search.idle_flags import idle_flag_warnings
from fzn_adaptive.search.session import Solution, open_session
from fzn_adaptive.search.worker import Worker

if TYPE_CHECKING:
    from fzn_adaptive.search.profile import Profile

# As `Steps`, and returns how it has ended.
Search: TypeAlias = Generator[Solution | None, None, Outcome | None]


class Team:
    def __init__(
        self, compiled: Compiled, options: Options, profile: Profile | None, plug_ins: PlugIns
    ) -> None:
        self._threads = None
        self._elsewhere: dict[object, Effort] = {}
        if options.threads > 1 or options.cluster:
            from fzn_adaptive.search.thread_pool import ThreadPool

            self._threads = ThreadPool(compiled, options)
            seats = list(zip(self._threads.sessions, self._threads.options, strict=True))
            if options.threads == 1:  # the other seats are on the cluster
                seats = [(session, own.replace(threads=2)) for session, own in seats]
        else:
            seats = [(open_session(compiled, options), options)]
        self.exchange = self._threads.exchange if self._threads else None
        self.sessions = [session for session, _ in seats]
        builders = [PortfolioBuilder(*seat, profile, thread) for thread, seat in enumerate(seats)]
        names = list(dict.fromkeys(name for builder in builders for name in builder.names))
        # An arm is worth more on one seat than on another, but the user's objects serve all.
        shared = builders[0].bandit(names, plug_ins) if any(plug_ins) else None
        self.workers = [
            Worker(session, builder, shared or builder.bandit(builder.names, plug_ins))
            for session, builder in zip(self.sessions, builders, strict=True)
        ]
        first = self.sessions[0]
        first.warnings += first.annotations.warnings
        first.warnings += idle_flag_warnings(options, first, [b.lineup for b in builders])

    def steps(self) -> Search:
        if self._threads:
            return (yield from self._threads.steps(self.workers))
        yield from self.workers[0].steps()
        return self.workers[0].ending

    @property
    def announced(self) -> Solution | None:
        """The best solution that a thread has passed on. `steps` may have yet to yield it."""
        record = self.exchange.record if self.exchange else None
        return record.solution if record else None

    def bound_and_cost(self) -> tuple[int | None, int | None]:
        """No solution that costs less than the second costs less than the first."""
        # The costs are read last, when they include every solution that a bound rests on.
        bounds = [session.bound for session in self.sessions if session.bound is not None]
        costs = [session.cost for session in self.sessions if session.cost is not None]
        return max(bounds, default=None), min(costs, default=None)

    def effort(self) -> Effort:
        return Effort.total([*map(effort_of, self.workers), *self._elsewhere.values()])

    def count_elsewhere(self, place: object, effort: Effort) -> None:
        """All the work so far on another machine."""
        self._elsewhere = self._elsewhere | {place: effort}  # another thread may be reading it


def effort_of(worker: Worker) -> Effort:
    counts = {field: getattr(worker.session.counts, field) for field in STATISTICS}
    arms = {
        name: ArmTotals._make(getattr(account, field) for field in ArmTotals._fields)
        for name, account in worker.portfolio.accounts.items()
    }
    return Effort(counts, arms)
