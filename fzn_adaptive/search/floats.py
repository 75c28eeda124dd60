"""What a search on the integer model shows about the model with floats that it stands for."""

from __future__ import annotations

import math
from collections.abc import Generator, Sequence
from contextlib import closing

from fzn_adaptive.ending import Ending
from fzn_adaptive.engine.continuous_binding import has_guessed
from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.flatzinc.floats.solutions import OBJECTIVE_LIMIT
from fzn_adaptive.flatzinc.model import Model
from fzn_adaptive.search.session import Session, Solution

Search = Generator[Solution | None, None, Outcome | None]


class FloatReferee:
    def __init__(self, model: Model, sessions: Sequence[Session]) -> None:
        assert model.floats
        self.verdict: Ending | None = None  # if the search is over, but is not complete
        self._floats, self._scale = model.floats, model.float_objective
        self._is_continuous = bool(model.program and model.program.defines_objective)
        self._sessions = sessions
        self._has_solution = False
        self._best: int | None = None

    def upholds(self, steps: int) -> bool:
        """Whether the integer model's bound on the objective is one on the float."""
        return not (self.verdict or self._has_guessed() or self._is_at_limit(steps))

    def watch(self, search: Search) -> Search:
        """The same solutions, less those that only seem to improve, and what the end proves."""
        with closing(search):
            while not self.verdict:
                try:
                    solution = next(search)
                except StopIteration as end:
                    return self._vetted(end.value)
                yield solution and self._settled(solution)
        return None

    def _settled(self, solution: Solution) -> Solution | None:
        """The search may leave a continuous objective's term worse than it has to be."""
        floats, scale, sign = self._floats, self._scale, self._sessions[0].sign
        if self._is_continuous and scale and solution.objective is not None:
            settlement = floats.settle(solution.values)
            if settlement.status == "unbounded":
                self.verdict = Ending.UNBOUNDED
                return None
            steps = min(max(settlement.bound / scale.unit, -OBJECTIVE_LIMIT), OBJECTIVE_LIMIT)
            cost = min(math.ceil(steps), sign * solution.objective)
            if self._has_solution and cost >= sign * (self._best or 0):
                return None
            solution = solution._replace(objective=sign * cost)
        self._has_solution, self._best = True, solution.objective
        return solution

    def _vetted(self, outcome: Outcome | None) -> Outcome | None:
        if outcome != Outcome.EXHAUSTED:
            return outcome
        if self._has_guessed() or not self._is_resolved():
            self.verdict = Ending.FLOAT_LIMIT
        elif self._has_solution and self._best is None and self._floats.shows_continuous:
            self.verdict = Ending.CONTINUUM
        return None if self.verdict else outcome

    def _is_resolved(self) -> bool:
        if self._best is None or not self._scale:
            return True
        return self._scale.resolves(self._best) and not self._is_at_limit(self._best)

    def _has_guessed(self) -> bool:
        return any(has_guessed(session.engine) for session in self._sessions)

    def _is_at_limit(self, steps: int) -> bool:
        """There the term stands for any value beyond."""
        return self._is_continuous and abs(steps) >= OBJECTIVE_LIMIT
