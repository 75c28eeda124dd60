"""What -v shows."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_adaptive.ending import Ending
    from fzn_adaptive.engine.model_binding import Size
    from fzn_adaptive.search.session import Solution
    from fzn_adaptive.search.solver import Solver

_QUIET_SECONDS = 2.0  # between lines when nothing happens
_COLUMNS = "{:>8} {:>14} {:>14} {:>11} {:>11} {:>9}  {}"
_ARM_COLUMNS = "{:<12} {:>7} {:>10}"


def _describe(size: Size) -> str:
    return (
        f"{size.integers:,} integers, {size.booleans:,} Booleans, "
        f"{size.constraints:,} constraints on {size.entries:,} terms"
    )


class Progress:
    def __init__(self, started: float, show: Callable[[str], None]) -> None:
        self._started = started
        self._show = show
        self._last_line = started

    def loaded(self, solver: Solver) -> None:
        compiled, counts = solver.compiled, solver.engine.statistics
        self._show(f"model: {_describe(compiled.size_as_given)}")
        for reduction, made in compiled.reductions.items():
            self._show(f"{made:>12,} {reduction}")
        if solver.engine.simplifies:
            left = "no solution" if compiled.problem.has_ended else _describe(compiled.size)
            self._show(f"presolved: {left}")
        self._show(
            f"loaded in {time.monotonic() - self._started:.2f} s: {counts.variables:,} integers, "
            f"{counts.bool_variables:,} Booleans, {counts.clauses:,} clauses, "
            f"{counts.propagators:,} propagators"
        )
        self._show(
            _COLUMNS.format("time", "objective", "bound", "nodes", "failures", "restarts", "")
        )

    def step(self, solver: Solver, solution: Solution | None) -> None:
        if solution:
            self._line(solver, f"solution by {solution.finder}")
        elif time.monotonic() - self._last_line >= _QUIET_SECONDS:
            self._line(solver, "")

    def finished(self, solver: Solver, ending: Ending) -> None:
        self._line(solver, ending.value)
        self._show(_ARM_COLUMNS.format("arm", "work", "solutions"))
        for arm, share, solutions in solver.shares():
            self._show(_ARM_COLUMNS.format(arm, f"{share:.1%}", f"{solutions:,}"))

    def _line(self, solver: Solver, event: str) -> None:
        self._last_line = time.monotonic()
        counts = solver.counts()
        numbers = [*map(solver.shown, (solver.best, solver.bound))]
        numbers += counts["nodes"], counts["failures"], counts["restarts"]
        cells = [
            "-" if n is None else f"{n:,.8g}" if isinstance(n, float) else f"{n:,}" for n in numbers
        ]
        seconds = f"{self._last_line - self._started:.2f} s"
        self._show(_COLUMNS.format(seconds, *cells, event).rstrip())
