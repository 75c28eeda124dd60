"""Decides whether a subset of the units has a solution.

Most constraints are compiled once, each behind a selector, so that one engine answers many
questions under assumptions and names a core. A global would lose its propagator that way. So the
units that call one are *rigid*: they are compiled in or left out. What that engine does not settle
soon is compiled as it stands, for the whole solver.
"""

from contextlib import closing, suppress
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

import numpy as np

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.continuous_binding import has_guessed
from fzn_adaptive.engine.engine import UNLIMITED, Engine, Outcome, Slice
from fzn_adaptive.errors import InputError
from fzn_adaptive.explanation.guards import is_guardable
from fzn_adaptive.explanation.halt import Halt
from fzn_adaptive.explanation.variants import Units, Variants
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.model import Integers, Model
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.restarts import schedule
from fzn_adaptive.search.solver import Solver

FLAT_NAME = "<flat>"
_ENGINE_SHARE = 4  # the lone engine gets one part in so many of a question's ticks
_FEW_UNITS = 200
# What a run of the compiler is charged, so that limits on effort need no clock.
_TICKS_PER_COMPILATION, _TICKS_PER_BYTE = 20_000_000, 50


class Verdict(Enum):
    SOLVABLE = auto()
    UNSOLVABLE = auto()
    OPEN = auto()  # more ticks may tell
    UNDECIDABLE = auto()  # it does not compile, or it meets a limit of the solver


class Answer(NamedTuple):
    verdict: Verdict
    core: Units = frozenset()  # an unsolvable subset


class Oracle:
    def __init__(self, variants: Variants, halt: Halt) -> None:
        self.variants = variants
        self.effort = 0  # in ticks
        self.last_effort = UNLIMITED  # after that, new questions stay open
        self.search_ticks = 0  # of the last run of the whole solver
        self._halt = halt
        # Where the compiler cannot reify a constraint, the next choice takes over.
        self._choices = [_guardable(variants, decomposes=choice) for choice in (True, False)]
        self._engines: list[_GuardedEngine] = []  # the first, which has it all, and the latest
        self._solvable: list[Units] = []
        self._cores: list[Units] = []

    @property
    def guardable(self) -> Units:
        return self._choices[0] if self._choices else frozenset()

    def ask(self, units: Units, ticks: int) -> Answer:
        self._halt.check()
        if self._is_solvable(units):
            return Answer(Verdict.SOLVABLE)
        if (core := next((core for core in self._cores if core <= units), None)) is not None:
            return Answer(Verdict.UNSOLVABLE, core)
        if self.effort > self.last_effort:
            return Answer(Verdict.OPEN)
        answer = self._decide(units, ticks)
        if answer.verdict is Verdict.SOLVABLE:
            self._solvable = [units, *(known for known in self._solvable[:32] if known - units)]
        elif answer.verdict is Verdict.UNSOLVABLE:
            self._cores = [answer.core, *(core for core in self._cores if answer.core - core)]
        return answer

    def solve(self, units: Units, ticks: int = UNLIMITED) -> Verdict:
        """By the whole solver, without selectors. Raises InputError if it cannot be tried."""
        model = self._read(self.variants.flatten(units))
        solver = Solver(model, Options(free_search=True), first_only=True)
        counts = solver.engine.statistics
        solver.engine.expire_after(min(2 * ticks, UNLIMITED))
        solution = None
        with self._halt.through(solver.stop), closing(solver.steps()) as steps:
            for solution in steps:
                if solution or counts.ticks > ticks:
                    break
        self.search_ticks = counts.ticks
        self.effort += counts.ticks
        if solution:
            return _solvable(model, solution.values)
        if solver.complete:
            return Verdict.UNSOLVABLE
        return Verdict.OPEN if counts.ticks > ticks else Verdict.UNDECIDABLE

    def confirms(self, core: Units, ticks: int) -> bool:
        """Whether the units have no solution as they stand either, as far as the ticks tell."""
        if self._is_solvable(core):
            return False
        with suppress(InputError, MemoryError):
            return self.solve(core, ticks) is not Verdict.SOLVABLE
        return True

    def _is_solvable(self, units: Units) -> bool:
        return any(units <= known for known in self._solvable)

    def _decide(self, units: Units, ticks: int) -> Answer:
        try:
            # Without their domains, variables can make the loading endless. Only an engine that
            # is made here can be limited in that.
            if not self.variants.declarations <= units:
                return self._search(self._load(units, frozenset()), units, ticks)
            if units & self.guardable and (engine := self._engine_for(units)):
                answer = self._search(engine, units, ticks)
                if answer.verdict in (Verdict.SOLVABLE, Verdict.UNSOLVABLE):
                    return answer
            return Answer(self.solve(units, ticks), units)
        except (InputError, MemoryError):
            return Answer(Verdict.UNDECIDABLE)

    def _engine_for(self, units: Units) -> "_GuardedEngine | None":
        rigid, guarded = units - self.guardable, units & self.guardable
        for engine in self._engines:
            if engine.rigid == rigid and guarded <= engine.guarded:
                return engine
        if len(self.guardable) <= max(2 * len(guarded), _FEW_UNITS):
            guarded = self.guardable
        del self._engines[1:]
        try:
            self._engines.append(self._load(rigid, guarded))
        except (InputError, MemoryError):
            if self._engines:
                return None  # the fault lies with these units
            del self._choices[0]
            return self._engine_for(units) if units & self.guardable else None
        return self._engines[-1]

    def _load(self, rigid: Units, guarded: Units) -> "_GuardedEngine":
        text, owners = self.variants.flatten_guarded(rigid, guarded)
        return _GuardedEngine(self._read(text), rigid, guarded, owners)

    def _search(self, engine: "_GuardedEngine", units: Units, ticks: int) -> Answer:
        before = engine.ticks
        answer = engine.ask(units, ticks // _ENGINE_SHARE, self._halt)
        self.effort += engine.ticks - before
        return answer

    def _read(self, text: str) -> Model:
        self.effort += _TICKS_PER_COMPILATION + _TICKS_PER_BYTE * len(text)
        return read_text(text, FLAT_NAME)


class _GuardedEngine:
    """It keeps what it has learned from one question to the next."""

    def __init__(self, model: Model, rigid: Units, guarded: Units, owners: list[int]) -> None:
        self.rigid, self.guarded = rigid, guarded
        self._owners = np.array(owners, np.int64)
        self._selectors = np.asarray(model.annotations[0].args[0], np.int64)
        self._compiled = Compiled(model, "annotated search")
        self._engine: Engine | None = None
        self._runs = schedule("luby", 0, 100)
        self.ticks = 0

    def ask(self, units: Units, ticks: int, halt: Halt) -> Answer:
        is_new = self._engine is None
        engine = self._engine or Engine(seed=0, learning=True, simplify=True)
        counts, self._engine = engine.statistics, engine
        before = counts.ticks
        wanted = np.isin(self._owners, np.fromiter(units, np.int64, len(units)))
        order = np.argsort(wanted, kind="stable")
        assumptions = np.column_stack([self._selectors, wanted, wanted])[order]
        with halt.through(engine.stop):
            engine.expire_after(ticks + 100 * self._compiled.size.entries)
            if is_new:
                self._compiled.load(engine)
            outcome, last_tick = Outcome.BUDGET_SPENT, counts.ticks + ticks
            plan = Slice("vsids", restart=True, plateau=True, assumptions=assumptions)
            while outcome == Outcome.BUDGET_SPENT and (left := last_tick - counts.ticks) > 0:
                outcome = engine.search(plan._replace(conflicts=next(self._runs), ticks=left))
        self.ticks += counts.ticks - before
        if outcome == Outcome.SOLUTION:
            return Answer(_solvable(self._compiled.model, engine.solution()))
        if has_guessed(engine):  # about continuous variables, so its refutations prove nothing
            return Answer(Verdict.UNDECIDABLE)
        if outcome == Outcome.EXHAUSTED:
            return Answer(Verdict.UNSOLVABLE, self.rigid)
        if outcome == Outcome.ASSUMPTIONS_FAILED and (rows := engine.core()) is not None:
            # A false selector takes no solution away, so it is never needed in a core.
            return Answer(
                Verdict.UNSOLVABLE, self.rigid | units & set(self._owners[order[rows]].tolist())
            )
        if outcome == Outcome.STOPPED:
            self._engine = None
        is_open = outcome in (Outcome.BUDGET_SPENT, Outcome.STOPPED)
        return Answer(Verdict.OPEN if is_open else Verdict.UNDECIDABLE)


def _guardable(variants: Variants, *, decomposes: bool) -> Units:
    if not variants.is_cut:
        return frozenset()
    allows = cache(lambda site: is_guardable(site, variants.program, decomposes=decomposes))
    return frozenset(unit for unit in variants.constraints if allows(variants.units[unit].site))


def _solvable(model: Model, values: Integers) -> Verdict:
    if fault := check(model, values):
        raise RuntimeError(f"{fault} by the solution that was found")
    return Verdict.SOLVABLE
