"""Reasons for an optimising search to end before it is complete."""

from __future__ import annotations

from collections.abc import Generator
from typing import TYPE_CHECKING

from fzn_adaptive.ending import Ending
from fzn_adaptive.flatzinc.model import INT64_MAX, INT64_MIN

if TYPE_CHECKING:
    from fzn_adaptive.search.meta.rays import RaySearch
    from fzn_adaptive.search.session import Solution
    from fzn_adaptive.search.solver import Solver

_NO_REAL_BOUND = 2**60


class EarlyEnd:
    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        model, options = solver.model, solver.options
        self._has_gap = options.absolute_gap is not None or options.relative_gap is not None
        self._is_open = False
        if model.objective is not None and not model.native.has_extreme_bound:
            ends = (
                (model.upper, INT64_MAX) if model.goal == "maximize" else (model.lower, INT64_MIN)
            )
            # A ray of the integers need not be one of the continuous variables.
            self._is_open = ends[0][model.objective] == ends[1] and not model.program
        self.is_possible = self._is_open or (self._has_gap and model.objective is not None)
        self._rays: RaySearch | None = None
        self._solutions = 0

    def after(self, step: Solution | None) -> Generator[None, None, Ending | None]:
        if self._has_gap and self._is_within_gap():
            return Ending.GAP_LIMIT
        if step is None:
            return None
        self._solutions += 1
        is_power_of_two = self._solutions & (self._solutions - 1) == 0
        return (yield from self.unboundedness(step)) if is_power_of_two else None

    def unboundedness(self, solution: Solution) -> Generator[None, None, Ending | None]:
        solver = self._solver
        if not self._is_open or (
            (bound := solver.bound) is not None and abs(bound) < _NO_REAL_BOUND
        ):
            return None
        from fzn_adaptive.search.meta.rays import RaySearch

        self._rays = self._rays or RaySearch(solver.model)
        is_proved = yield from self._rays.proves_from(solution.values)
        return Ending.UNBOUNDED if is_proved else None

    def _is_within_gap(self) -> bool:
        """No gap at all is a proof, which the search is left to finish."""
        best, bound, options = self._solver.best, self._solver.bound, self._solver.options
        if best is None or bound is None:
            return False
        value: float = abs(best)
        gap: float = abs(best - bound)
        if objective := self._solver.model.float_objective:
            value, gap = abs(objective.value(best)), gap * float(objective.unit)
        return 0 < gap <= max(options.absolute_gap or 0, (options.relative_gap or 0) * value)
