"""One solve in this process, to its end or a solution at a time."""

from __future__ import annotations

import time
import warnings
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing

from fzn_adaptive.api.arguments import Request
from fzn_adaptive.api.results import Result, Solution, Status, checked_values
from fzn_adaptive.api.watcher import watched
from fzn_adaptive.ending import Ending
from fzn_adaptive.flatzinc.model import Integers
from fzn_adaptive.search.session import Steps
from fzn_adaptive.search.solver import Solver


class Run:
    def __init__(self, request: Request) -> None:
        self.request = request
        model, options = request.model, request.options
        first_only = options.solutions_wanted(optimizing=False) == 1
        self._keeper = None
        if options.checkpoint:
            from fzn_adaptive.checkpoint.keeper import Keeper

            self._keeper = Keeper(options.checkpoint, model, options)
        self.solver = Solver(model, options, plug_ins=request.plug_ins, first_only=first_only)
        with ExitStack() as resources:
            if options.cluster:
                from fzn_adaptive.cluster.home import Cluster

                cluster = Cluster(options.cluster, request.deadline - time.monotonic())
                resources.enter_context(closing(cluster)).spread(self.solver)
            if self._keeper:
                self._keeper.resume(self.solver)
            self.resources = resources.pop_all()

    def found(self) -> Generator[Integers, None, None]:
        """Each solution that the flags ask for, not yet checked. Closing it ends every thread."""
        keeper = self._keeper
        try:
            with self.resources, closing(self._steps()) as steps:
                for solution in steps:
                    if keeper:
                        keeper.note(solution)
                        keeper.save_if_due()
                    if solution:
                        yield solution.values
        finally:
            if keeper:
                keeper.save()

    def _steps(self) -> Steps:
        solver, options = self.solver, self.request.options
        notes = solver.session.warnings
        wanted = options.solutions_wanted(optimizing=solver.model.objective is not None)
        try:
            with (
                watched(solver, self.request.deadline, options.memory_limit, notes),
                closing(solver.steps()) as steps,
            ):
                count = 0
                for solution in steps:
                    yield solution
                    count += solution is not None
                    if count == wanted:
                        return
        except MemoryError:
            notes.append("fzn-adaptive: out of memory, so the search has stopped")
        if late := solver.better_than(solver.best):
            yield late

    def finish(self) -> Result:
        options = self.request.options
        keeps_all = options.all_solutions or options.intermediate or options.solution_limit
        kept: list[Integers] = []
        with closing(self.found()) as found:
            for values in found:
                kept = kept if keeps_all else []
                kept.append(values)
        self.warn()
        return self.result([checked_values(self.solver.model, values) for values in kept])

    def warn(self) -> None:
        notes = self.solver.session.warnings
        while notes:
            warnings.warn(notes.pop(0), stacklevel=4)

    def standing(self) -> tuple[int | float | None, int | float | None]:
        """The best objective and the bound."""
        return self.solver.shown(self.solver.best), self.solver.shown(self.solver.bound)

    def result(self, solutions: list[dict[str, object]]) -> Result:
        solver = self.solver
        status: Status = "satisfied" if solutions else "unknown"
        if solver.complete:
            closed: Status = "all solutions" if solver.model.objective is None else "optimal"
            status = closed if solutions else "unsatisfiable"
        elif solver.verdict is Ending.UNBOUNDED:
            status = "unbounded"
        objective, bound = self.standing()
        return Result(status, solutions, objective, bound, solver.statistics(), solver.core)


class Solutions:
    """An iterator that one loop uses up: the search ends with the loop, however that ends."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._found = run.found()
        self._last: Solution | None = None

    def __iter__(self) -> Iterator[Solution]:
        # The loop holds the only reference to this generator, whoever else has kept `self`.
        with closing(self):
            for values in self._found:
                yield self._present(values)
        self._run.warn()

    def __next__(self) -> Solution:
        return self._present(next(self._found))

    def close(self) -> None:
        self._found.close()
        self._run.resources.close()  # in case the search has never started

    @property
    def result(self) -> Result:
        """So far, with the last solution."""
        return self._run.result([] if self._last is None else [self._last])

    def _present(self, values: Integers) -> Solution:
        solution = self._last = Solution(checked_values(self._run.solver.model, values))
        solution.objective, solution.bound = self._run.standing()
        solution.time = time.monotonic() - self._run.request.started
        self._run.warn()
        return solution
