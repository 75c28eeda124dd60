"""Lexicographic optimisation: a solve per goal, with the earlier goals held at their best."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING

import numpy as np

from fzn_adaptive.compile.goals import Goal
from fzn_adaptive.ending import Ending
from fzn_adaptive.flatzinc.model import INT64_MAX, INT64_MIN, Integers
from fzn_adaptive.search.session import Solution

if TYPE_CHECKING:
    from fzn_adaptive.search.solver import Solver


def optimize_later_goals(
    solver: Solver, goals: Sequence[Goal], best: Solution
) -> Generator[Solution | None, None, Ending | None]:
    """The solver is done with the first goal. Returns None if it is stopped."""
    first, *later = goals
    confined = [solver.model.confined, _as_good(first, best.values)]
    is_proved = solver.verdict is None
    for goal in later:
        # The best solution stays one, so that the stage soon has one to improve on.
        rows = np.concatenate([*confined, _as_good(goal, best.values)])
        stage = solver.start_helper(solver.model.restated(*goal, rows), solver.options)
        stage.start_near(best.values)
        with closing(stage.steps()) as steps:
            for solution in steps:
                if solution and solution.values[goal.term] != best.values[goal.term]:
                    best = solution._replace(objective=int(solution.values[first.term]))
                    yield best
                else:
                    yield None
        if stage.verdict is Ending.UNBOUNDED:
            return Ending.UNBOUNDED if is_proved else Ending.GAP_LIMIT
        if stage.at_limit:
            return Ending.INTEGER_LIMIT
        if not (stage.complete or stage.verdict is Ending.GAP_LIMIT):
            return stage.verdict
        is_proved &= stage.complete
        confined.append(_as_good(goal, best.values))
    return Ending.OPTIMAL if is_proved else Ending.GAP_LIMIT


def _as_good(goal: Goal, values: Integers) -> Integers:
    value = int(values[goal.term])
    minimizes = goal.sense == "minimize"
    bounds = (INT64_MIN, value) if minimizes else (value, INT64_MAX)
    return np.array([[goal.term, *bounds]], np.int64)
