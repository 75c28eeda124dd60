"""One neighbourhood, presolved and searched by an engine of its own."""

from collections.abc import Generator
from functools import cache

import numpy as np

from fzn_adaptive.engine.engine import Engine, Outcome, SearchStep, Slice
from fzn_adaptive.engine.model_binding import pass_names
from fzn_adaptive.engine.parts_binding import Part, Restriction, Restrictor
from fzn_adaptive.flatzinc.model import INT64_MAX, INT64_MIN, Integers, Terms
from fzn_adaptive.search.parts.cuts import NO_ROWS, NO_TERMS, Cut
from fzn_adaptive.search.restarts import schedule
from fzn_adaptive.search.session import HEARTBEAT_TICKS, Session, Solution, Steps
from fzn_adaptive.selectors.pool import Point

_PASSES = {"merge_duplicates"}  # the others seldom repay their cost in so short a search
_PRESOLVE_TICKS_PER_ENTRY = 60
# Work that counts no ticks by itself: Python's, loading the engine, and passes over all terms.
_TICKS_PER_MODEL, _TICKS_PER_RUN, _TICKS_PER_ENTRY, _TICKS_PER_TERM = 60_000, 3000, 20, 2
_TICKS_PER_CLAUSE = 10
_LEAST_PATIENCE, _PATIENCE_SHARE = 10_000_000, 0.03  # ticks; and of all work so far
_OVERRUN = 5  # times the patience, for a single descent or propagation
_RESTART_SCALE = 100
_STEP_CONFLICTS = 20
_GUIDED = Slice("vsids", guided=True)

Search = Generator[Solution | None, None, Outcome]


@cache
def _skipped_passes() -> set[str]:
    return set(pass_names()) - _PASSES


class SmallModel:
    """`load` it, perhaps `move`, and `improve`. What beats the session's incumbent goes there."""

    def __init__(self, session: Session, origin: Point, chance: "np.random.Generator") -> None:
        self.best = origin
        self.moved = NO_TERMS  # the variables that `move` has changed on purpose
        self._session = session
        self._chance = chance
        self._origin = origin
        seed = int(chance.integers(INT64_MAX))
        self._engine = Engine(seed=seed, learning=True, simplify=session.engine.simplifies)
        self._found: Integers | None = None  # a solution of the part that is newer than `best`
        self._cost = origin.cost
        self._is_capped = False
        self._charged = 0
        self._last_tick = max(_LEAST_PATIENCE, int(_PATIENCE_SHARE * session.counts.ticks))
        self._engine.expire_after(_OVERRUN * self._last_tick)
        self._unheard = 0  # ticks since the last word to the caller

    def load(self, restrictor: Restrictor, cut: Cut, pinned: Terms, *, may_worsen: bool) -> bool:
        """Whether there is anything to search."""
        session, engine, values = self._session, self._engine, self._origin.values
        limit = NO_ROWS if may_worsen else session.cost_at_most(self._origin.cost)
        restriction = Restriction(
            values,
            cut.holding.openness(cut.free, (cut.fixed, pinned)),
            np.concatenate([cut.free, session.network.terms]),
            np.concatenate([cut.bounds, limit]),
            cut.choices,
            cut.precedences,
            cut.block,
        )
        part = self._part = Part(restrictor, restriction)
        size = part.size_as_cut
        with session.engine.also_stopping(part):
            budget = _PRESOLVE_TICKS_PER_ENTRY * (size.entries + size.terms)
            part.presolve(budget, may_lose_solutions=True, skipped_passes=_skipped_passes())
            part.conclude()
        size = part.size()
        loading = _TICKS_PER_ENTRY * (size.entries + size.terms)
        self._charge(_TICKS_PER_MODEL + size.ticks + loading + len(values) // 4)
        if part.has_ended:
            return False
        self._objective = int(part.places[session.model.objective])
        self._free = cut.free[self._are_open(cut.free)]
        self._hint = np.full(size.terms, INT64_MIN)
        self._hint[: len(part.sources)] = values[part.sources]
        with session.engine.also_stopping(engine):
            engine.lower(part)
            engine.set_objective(self._objective, maximize=session.sign < 0)
            self._add_search(cut)
            outcome = self._checked(engine.prepare())
        self._charge(_TICKS_PER_CLAUSE * engine.statistics.clauses)
        return outcome == Outcome.OK

    def move(self, count: int, conflicts: int) -> Search:
        """To another solution, by pushing so many free variables away from their values."""
        terms = self._chance.permutation(self._free)[:count]
        places, values = self._part.places[terms], self._origin.values[terms]
        lower, upper = self._engine.all_root_bounds(places).T
        movable = (lower < upper) & (lower <= values) & (values <= upper)
        terms, places, values, lower, upper = (
            column[movable] for column in (terms, places, values, lower, upper)
        )
        if not len(terms):
            return Outcome.ASSUMPTIONS_FAILED
        targets = self._chance.integers(lower, upper)
        rises = targets >= values
        rows = np.stack(
            [places, np.where(rises, targets + 1, lower), np.where(rises, upper, targets)], axis=1
        )
        with self._session.engine.also_stopping(self._engine):
            self._engine.set_phases(self._hint)
        plan = _GUIDED._replace(
            assumptions=rows, soft_count=len(rows), tolerance=max(len(rows) - 1, 0)
        )
        outcome = yield from self._restarting(plan, conflicts)
        if self._found is not None:
            self.moved = terms[self._found[places] != values]
        yield from self._deliver()
        return outcome

    def improve(
        self, conflicts: int, pinned: Terms = NO_TERMS
    ) -> Generator[Solution | None, None, bool]:
        """Until so many conflicts bring nothing. Returns whether nothing better is left."""
        if not (self._is_capped or self._ask_for_better()):
            return True
        values = self.best.values[pinned]
        pins = np.stack([self._part.places[pinned], values, values], axis=1)
        # The model's own search goes first: it rebuilds greedily, and its conflicts guide the next.
        outcome = yield from self._descend(Slice(assumptions=pins), conflicts // 4)
        if outcome == Outcome.BUDGET_SPENT:
            outcome = yield from self._descend(_GUIDED._replace(assumptions=pins), conflicts)
        yield from self._deliver()
        return outcome not in (Outcome.BUDGET_SPENT, Outcome.STOPPED)

    def _ask_for_better(self) -> bool:
        """Whether the bounds allow it. Presolve may have left nothing but better solutions."""
        session, engine = self._session, self._engine
        least, most = sorted(session.sign * bound for bound in engine.root_bounds(self._objective))
        with session.engine.also_stopping(engine):
            if most < self._cost:
                self._checked(engine.set_phases(self._hint))
            elif least < self._cost:
                self._checked(engine.adopt(self._hint, self._cost))
        return least < self._cost

    def _descend(self, plan: Slice, conflicts: int) -> Search:
        """Each solution demands twice its gain of the next, so that it does not creep."""
        step = 0
        while True:
            before = self._cost
            if step > 1 and self._has_time():
                demand = self._session.cost_at_most(before - step)
                demand[0, 0] = self._objective
                rows = np.concatenate([demand, plan.assumptions])
                yield from self._run(plan._replace(assumptions=rows), _STEP_CONFLICTS)
            elif (outcome := (yield from self._restarting(plan, conflicts))) != Outcome.SOLUTION:
                return outcome
            step = 2 * (before - self._cost) or step // 8

    def _restarting(self, plan: Slice, conflicts: int) -> Search:
        lengths = schedule("luby", 1, _RESTART_SCALE)
        outcome = Outcome.BUDGET_SPENT
        while conflicts > 0 and outcome == Outcome.BUDGET_SPENT and self._has_time():
            length = min(next(lengths), conflicts)
            outcome = yield from self._run(plan, length)
            conflicts -= length
        return outcome

    def _run(self, plan: Slice, conflicts: int) -> Search:
        engine = self._engine
        last_conflict = engine.statistics.failures + conflicts
        plan = plan._replace(restart=True, conflicts=conflicts, ticks=HEARTBEAT_TICKS)
        while True:
            with self._session.engine.also_stopping(engine):
                outcome = engine.search(plan)
            if outcome == Outcome.SOLUTION:
                self._found, self._is_capped = engine.solution(), True
                self._cost = self._session.sign * int(self._found[self._objective])
            if self._unheard >= HEARTBEAT_TICKS or outcome == Outcome.STOPPED:
                yield from self._deliver()
            self._checked(outcome)
            conflicts = last_conflict - engine.statistics.failures
            has_failed = conflicts < plan.conflicts
            if (
                outcome != Outcome.BUDGET_SPENT
                or conflicts <= 0
                or (has_failed and not self._has_time())
            ):
                return outcome
            plan = plan._replace(restart=False, conflicts=conflicts)

    def _deliver(self) -> Steps:
        session = self._session
        if self._found is not None:
            self.best, self._found = Point(self._cost, self._part.lift(self._found)), None
            assert session.cost_of(self.best.values) == self._cost
            self._charge(_TICKS_PER_TERM * len(self.best.values))
            if session.cost is None or self._cost < session.cost:
                yield from session.accept(self.best.values)
        self._unheard = 0
        yield None

    def _has_time(self) -> bool:
        return self._charged < self._last_tick

    def _checked(self, outcome: Outcome) -> Outcome:
        ticks = self._engine.statistics.ticks
        self._charge(ticks - self._charged + _TICKS_PER_RUN)
        self._charged = ticks
        return outcome

    def _charge(self, ticks: int) -> None:
        self._unheard += ticks
        self._session.charge(ticks)

    def _are_open(self, terms: Terms) -> "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]":
        places = self._part.places[terms]
        return (places >= 0) & (self._part.description.roots[places] >= 0)

    def _add_search(self, cut: Cut) -> None:
        engine, places = self._engine, self._part.places
        if cut.is_schedule:
            engine.add_search_step(SearchStep(places[self._free], "smallest", "min"))
        for step in self._session.annotations.steps:
            if (
                step.hints is None
                and not step.sets
                and (is_open := self._are_open(step.terms)).any()
            ):
                degrees = None if step.degrees is None else step.degrees[is_open]
                terms = places[step.terms[is_open]]
                engine.add_search_step(step._replace(terms=terms, degrees=degrees))
        engine.set_decisions(places[self._chance.permutation(self._free)])
