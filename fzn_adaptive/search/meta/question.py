"""One solve under assumptions, on a standing engine. Even the objective's bound is assumed."""

import numpy as np

from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.flatzinc.model import INT64_MAX, INT64_MIN, Integers, Model
from fzn_adaptive.search.meta.standing import Rows, StandingEngine
from fzn_adaptive.search.session import Steps

_SHRINKAGE = 4  # of an objective step that has failed
_RUNAWAY = 2**60  # an objective beyond this may have no bound, which another search has to prove
_STEP_SHARE = 8  # such a step may take so small a part of the ticks that are left


class Question:
    def __init__(self, standing: StandingEngine, model: Model, assumptions: Integers) -> None:
        self.best: Integers | None = None
        self.is_closed = False  # `best` is all that was asked for, or there is no solution
        self.core: Rows = np.arange(len(assumptions))  # rows that clash, if there is no solution
        self._standing = standing
        self._model = model
        self._assumptions = assumptions

    def demands(self, step: int = 1) -> Integers:
        """The assumptions, and an objective that beats the best by so much."""
        objective = self._model.objective
        if self.best is None or objective is None:
            return self._assumptions
        value = int(self.best[objective])
        bounds = (INT64_MIN, max(value - step, -INT64_MAX))
        if self._model.goal == "maximize":
            bounds = (min(value + step, INT64_MAX), INT64_MAX)
        return np.concatenate([self._assumptions, np.array([[objective, *bounds]], np.int64)])

    def answer(self, ticks: int) -> Steps:
        standing, counts = self._standing, self._standing.counts
        last_tick, step, objective = counts.ticks + ticks, 1, self._model.objective
        while not self.is_closed:
            share = (last_tick - counts.ticks) // (_STEP_SHARE if step > 1 else 1)
            outcome, core = yield from standing.refute(self.demands(step), counts.ticks + share)
            if outcome == Outcome.SOLUTION:
                step = 1 if self.best is None else 2 * step
                self.best = standing.engine.solution()
                self.is_closed = objective is None
                if objective is not None and abs(int(self.best[objective])) > _RUNAWAY:
                    self.best = None
                    return
            elif step > 1:
                step = max(step // _SHRINKAGE, 1)
            elif core is None:
                return
            else:
                self.is_closed = True
                self.core = core if self.best is None else self.core

    def shrink_core(self, ticks: int) -> Steps:
        rows = self.core
        for kept in self._standing.shrink(
            self._assumptions[rows], self._standing.counts.ticks + ticks
        ):
            self.core = rows[kept]
            yield None
