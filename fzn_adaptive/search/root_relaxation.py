"""The linear relaxation at the root: when it is built, solved and cut, and what it is worth.

It gets a share of the work between the arms' turns. Its arm, its neighbourhood and the level `lp`
all wait until it is solved. Later it is built anew, as tighter bounds give tighter rows.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import inf, sqrt
from typing import TYPE_CHECKING

from fzn_adaptive.engine import relaxation_binding as binding
from fzn_adaptive.engine.relaxation_binding import CUT_FAMILIES, Relaxed

if TYPE_CHECKING:
    from fzn_adaptive.search.session import Session

_MOST_ENTRIES = 2_000_000
FIRST_TICK = 1_000_000  # an easy model is solved before that
TICKS_PER_ITEM = 300  # of search, before it is built: several times what that costs
_STEP_TICKS = 2_000_000
_INSISTENT_ADVANCE = 20_000_000
# Shares of all work: when it was asked for, while it is strong, at first, and once it has
# gone on for long without raising the bound.
_INSISTENT_SHARE, _GAINING_SHARE, _TRIAL_SHARE, _IDLE_SHARE = 0.75, 0.3, 0.2, 0.02
_TRIAL_TICKS = 50_000_000
# Trials get their full share for so many ticks, and so many times the wait before it was built.
_FADING_TICKS, _FADING_WAITS = 4_000_000, 2
_FIRST_ROUNDS, _MOST_ROUNDS = 3, 60  # of cuts: before clauses are tried, and after
_FRACTIONAL_SHARE = 0.01  # of the columns, in a solution that is worth rounding
_PATIENCE = 3  # rounds of cuts, which together must close this much of the gap:
_PROGRESS = 0.02
_LEAN_GROWTH = 2  # of the work, before clauses are tried on a relaxation that is useful without
_REBUILD_GROWTH, _REBUILD_PAUSE = 8, 30
_STRONG, _TRUSTED_STRENGTH, _GREATEST_STRENGTH = 2, 3, 50


class RootRelaxation:
    def __init__(self, session: Session, *, insists: bool) -> None:
        """One that `insists` starts at once."""
        self.insists = insists
        self.is_solved = False
        self.is_nearly_integral = False  # and has yet to be rounded
        self.bound = -inf  # an estimate, on the cost
        self._session = session
        self._plain_bound = -inf if session.model.objective is None else session.root_bound()
        counts = session.counts
        wait = max(FIRST_TICK, TICKS_PER_ITEM * (counts.clauses + counts.propagators))
        self._next_tick: float = 0 if insists else counts.ticks + wait
        self._fading_tick = _FADING_TICKS + _FADING_WAITS * wait
        self._spent = -_INSISTENT_ADVANCE if insists else 0
        self._patience = _TRIAL_TICKS  # what it may have spent before it counts as idle
        self._is_built = self._with_clauses = False
        self._steps = self._work()

    @property
    def raises_bound(self) -> bool:
        """Above what propagation gave at the start."""
        return self.bound > self._plain_bound + 0.5

    @property
    def strength(self) -> float:
        """How many times smaller the gap is with it than with propagation alone."""
        cost = self._session.cost
        if cost is None or not self.raises_bound:
            return 1
        return min((cost - self._plain_bound) / max(cost - self.bound, 1), _GREATEST_STRENGTH)

    @property
    def is_strong(self) -> bool:
        return self.raises_bound and (self._session.cost is None or self.strength >= _STRONG)

    @property
    def novelty(self) -> float:
        """Falls from 1 as the search goes on."""
        return min(sqrt(self._fading_tick / max(self._session.counts.ticks, 1)), 1)

    @property
    def trust(self) -> float:
        """Scales the share of a use that has yet to pay."""
        if self._session.cost is None and self.raises_bound:
            return 1
        return min(max(self.strength / _TRUSTED_STRENGTH, 1) * self.novelty, 1)

    def is_due(self) -> bool:
        if self._session.engine.saves_memory:
            return self._is_built
        ticks: int = self._session.counts.ticks
        return ticks >= self._next_tick and self._spent <= self._share() * ticks

    def advance(self) -> None:
        """Ends the run, and works for a short while. If memory is short, it gives up its own."""
        if self._session.engine.saves_memory:
            self._drop()
            return
        before, bound = self._session.counts.ticks, self.bound
        next(self._steps)
        self._spent += self._session.counts.ticks - before
        if self.raises_bound and self._has_gained(bound):
            self._patience = max(2 * self._spent, min(self._fading_tick, _TRIAL_TICKS // 2))

    def _share(self) -> float:
        if self.insists:
            return _INSISTENT_SHARE
        trial_share = _TRIAL_SHARE * self.trust
        if self._spent > self._patience:
            return min(_IDLE_SHARE, trial_share)
        return _GAINING_SHARE if self.is_strong and self.trust == 1 else trial_share

    def _work(self) -> Iterator[None]:
        session = self._session
        start, cost = session.counts.ticks, session.cost
        yield from self._choose_rows()
        spent = self._spent
        while True:
            pause = _REBUILD_PAUSE * max(spent, _STEP_TICKS)
            self._next_tick = max(_REBUILD_GROWTH * start, session.counts.ticks + pause)
            yield
            while session.cost == cost:
                self._next_tick = 2 * session.counts.ticks
                yield
            start, cost, before = session.counts.ticks, session.cost, self._spent
            yield from self._build()
            spent = self._spent - before

    def _choose_rows(self) -> Iterator[None]:
        """Clauses make many weak rows, so they must prove their worth if the others have."""
        yield from self._build(_FIRST_ROUNDS)
        lean_bound, is_lean_useful = self.bound, self.raises_bound
        if is_lean_useful:
            self._next_tick = _LEAN_GROWTH * max(self._session.counts.ticks, _STEP_TICKS)
        yield
        self._with_clauses = True
        yield from self._build()
        if is_lean_useful and not self._has_gained(lean_bound):
            yield
            self._with_clauses = False
            yield from self._build()

    def _build(self, rounds: int = _MOST_ROUNDS) -> Iterator[None]:
        """Anew, and then solves and cuts it."""
        self._drop()
        bounds: list[float] = []  # the first, and that after each round of cuts
        is_new = True
        relaxed = self._relax()
        while relaxed.has_rows:
            is_new |= relaxed.has_sought_cuts
            if relaxed.is_solved:
                if not (self._with_clauses or self.raises_bound):
                    return
                self.is_solved = True
                if is_new:
                    bounds.append(self.bound)
                    columns = binding.relaxation_counts(self._session.engine).columns
                    self.is_nearly_integral = len(bounds) == 1 and (
                        relaxed.fractional <= _FRACTIONAL_SHARE * columns
                    )
                    is_new = False
                if not relaxed.fractional or len(bounds) > rounds or self._has_stalled(bounds):
                    self._session.remarks.append(self._describe())
                    return
            yield
            relaxed = self._relax(CUT_FAMILIES if relaxed.is_solved else ())

    def _drop(self) -> None:
        self.is_solved = self._is_built = self.is_nearly_integral = False
        binding.drop_relaxation(self._session.engine)

    def _relax(self, cuts: tuple[str, ...] = ()) -> Relaxed:
        relaxed = binding.relax(
            self._session.engine,
            entries=_MOST_ENTRIES,
            ticks=_STEP_TICKS,
            cuts=cuts,
            with_clauses=self._with_clauses,
        )
        self._session.check(relaxed.outcome)
        self._is_built = relaxed.has_rows
        self.bound = max(self.bound, relaxed.bound)
        return relaxed

    def _has_stalled(self, bounds: list[float]) -> bool:
        return len(bounds) > _PATIENCE and not self._has_gained(bounds[-1 - _PATIENCE])

    def _has_gained(self, earlier_bound: float) -> bool:
        cost = self._session.cost
        gap = min(abs(self.bound), inf if cost is None else cost - self.bound)
        return self.bound > earlier_bound + _PROGRESS * max(gap, 1) if self.bound > -inf else False

    def _describe(self) -> str:
        counts = binding.relaxation_counts(self._session.engine)
        bound = f", bound {self._session.sign * self.bound:,.2f}" if self.bound > -inf else ""
        return (
            f"relaxation: {counts.columns:,} columns, {counts.active_rows:,} of {counts.rows:,} "
            f"rows active{bound}"
        )
