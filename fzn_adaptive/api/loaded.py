"""A model that is solved again and again, under other assumptions and hints.

One standing engine keeps what it learns, and gets each question first. If that takes long, the
question goes to a solve of its own, with the assumptions as constraints, where presolve and every
arm gain by them.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fzn_adaptive.api.arguments import Request, TimeLimit, seconds
from fzn_adaptive.api.names import OutputNames, Wish
from fzn_adaptive.api.results import Result, Status, checked_values
from fzn_adaptive.api.run import Run
from fzn_adaptive.api.watcher import watched
from fzn_adaptive.compile.goals import read_goals
from fzn_adaptive.engine.engine import Engine
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.model import INT64_MIN, Integers, Model
from fzn_adaptive.search.meta.question import Question
from fzn_adaptive.search.meta.standing import StandingEngine
from fzn_adaptive.search.session import Steps

STANDING_TICKS = 50_000_000  # for an answer, and again for a smaller core
_GRACE_SECONDS = 1  # then the standing engine is stopped in mid-step, and is lost
_COUNTS = ("ticks", "nodes", "failures")


class LoadedModel:
    def __init__(self, request: Request) -> None:
        model, options = request.model, request.options
        if options.all_solutions or options.intermediate or options.solution_limit:
            raise InputError("-a, -i and -n belong to `solve` and `solutions`, not to `load`")
        if options.checkpoint or options.cluster:
            flag = "--checkpoint" if options.checkpoint else "--cluster"
            raise InputError(f"{flag} belongs to `solve` and `solutions`, not to `load`")
        self._request = request
        self._names = OutputNames(model.floats.source if model.floats else model)
        self._lock = threading.Lock()
        self._refuted: list[set[Wish]] = []  # by solves of their own
        is_directed = model.restarts or read_goals(model) or len(model.confined)
        self._is_plain = not (is_directed or model.floats)
        self._standing = self._new_engine()

    def solve(
        self,
        assume: Mapping[str, Any] | None = None,
        hints: Mapping[str, Any] | None = None,
        *,
        time_limit: TimeLimit = None,
    ) -> Result:
        """Both map outputs, or items such as "x[2]", to values. They hold for this call only."""
        deadline = time.monotonic() + seconds(time_limit, self._request.options)
        wishes = self._names.wishes(assume, are_hints=False)
        hinted = self._names.wishes(hints, are_hints=True)
        with self._lock:
            if self._standing and self._standing.engine.is_stopped:
                self._standing = self._new_engine()
            if known := next((core for core in self._refuted if core <= set(wishes)), None):
                names = [wish.name for wish in wishes if wish in known]
                return Result("unsatisfiable", [], None, None, dict.fromkeys(_COUNTS, 0), names)
            if not self._standing:
                return self._solve_alone(wishes, _rows(wishes), hinted, deadline)
            return self._ask(self._standing, wishes, hinted, deadline)

    def _new_engine(self) -> StandingEngine | None:
        if not self._is_plain:
            return None
        model, options = self._request.model, self._request.options
        objective = [] if model.objective is None else [model.objective]
        asked = np.array([*self._names.terms, *objective], np.int32)
        engine = Engine(seed=options.seed, learning=True, simplify=not options.no_simplify)
        return StandingEngine(model, asked, engine)

    def _ask(
        self, standing: StandingEngine, wishes: list[Wish], hints: list[Wish], deadline: float
    ) -> Result:
        before = {name: getattr(standing.counts, name) for name in _COUNTS}
        if hints:
            standing.compiled.hint(standing.engine, _values(hints, self._request.model))
        question = Question(standing, self._request.model, _rows(wishes))
        self._work(standing, question.answer(STANDING_TICKS), deadline)
        result, is_refuted_alone = self._result(question), False
        if not question.is_closed and time.monotonic() < deadline:
            result = self._go_on(question, wishes, hints, deadline)
            is_refuted_alone = result.status == "unsatisfiable"
        if result.status == "unsatisfiable":
            self._work(standing, question.shrink_core(STANDING_TICKS), deadline)
            core = [wishes[row] for row in question.core]
            result = replace(result, core=[wish.name for wish in core])
            self._refuted += [set(core)] if is_refuted_alone else []
        for name, count in before.items():
            own = getattr(standing.counts, name) - count
            result.statistics[name] = result.statistics.get(name, 0) + own
        return result

    def _work(self, standing: StandingEngine, steps: Steps, deadline: float) -> None:
        limit = self._request.options.memory_limit
        with watched(standing.engine, deadline + _GRACE_SECONDS, limit, []):
            while time.monotonic() < deadline and next(steps, steps) is not steps:
                pass

    def _result(self, question: Question) -> Result:
        model, best = self._request.model, question.best
        if best is None:
            status: Status = "unsatisfiable" if question.is_closed else "unknown"
            return Result(status, [], None, None, {})
        objective = None if model.objective is None else int(best[model.objective])
        is_optimal = question.is_closed and objective is not None
        status, bound = ("optimal", objective) if is_optimal else ("satisfied", None)
        return Result(status, [checked_values(model, best)], objective, bound, {})

    def _go_on(
        self, question: Question, wishes: list[Wish], hints: list[Wish], deadline: float
    ) -> Result:
        """From where the standing engine has left off."""
        earlier, best = self._result(question), question.best
        if best is not None:
            hints = [Wish("", t, best[t], best[t]) for t in self._names.terms.tolist()]
        result = self._solve_alone(wishes, question.demands(), hints, deadline)
        if result.solutions or best is None:
            return result
        if result.status == "unsatisfiable":
            earlier = replace(earlier, status="optimal", bound=earlier.objective)
        elif result.bound is not None and earlier.objective is not None:
            weaker = max if self._request.model.goal == "maximize" else min
            earlier = replace(earlier, bound=weaker(result.bound, earlier.objective))
        return replace(earlier, statistics=result.statistics)

    def _solve_alone(
        self, wishes: list[Wish], rows: Integers, hints: list[Wish], deadline: float
    ) -> Result:
        model = self._request.model
        confined = model.confined_to(np.concatenate([model.confined, rows]))
        run = Run(self._request._replace(model=confined, deadline=deadline))
        if hints:
            run.solver.start_near(_values(hints, model))
        result = run.finish()
        if result.status != "unsatisfiable":
            return result
        return replace(result, core=[*(wish.name for wish in wishes), *(result.core or [])])


def _rows(wishes: list[Wish]) -> Integers:
    return np.array([wish[1:] for wish in wishes], np.int64).reshape(-1, 3)


def _values(hints: list[Wish], model: Model) -> Integers:
    values, rows = np.full(len(model.kind), INT64_MIN), _rows(hints)
    values[rows[:, 0]] = rows[:, 1]
    return values
