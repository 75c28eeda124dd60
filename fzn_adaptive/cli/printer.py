"""Everything that a solve writes. The main thread and the watchdog share it under one lock."""

from __future__ import annotations

import _thread
import contextlib
import os
import signal
import time
from math import inf
from typing import TYPE_CHECKING, NoReturn

from fzn_adaptive.cli.pace import Pace
from fzn_adaptive.cli.progress import Progress
from fzn_adaptive.ending import Ending
from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.options import Options
from fzn_adaptive.system import is_pipe, peak_mebibytes, unread_bytes, write_some

if TYPE_CHECKING:
    from fzn_adaptive.checkpoint.keeper import Keeper
    from fzn_adaptive.report.page import Page
    from fzn_adaptive.report.recorder import Recorder
    from fzn_adaptive.search.session import Solution
    from fzn_adaptive.search.solver import Solver

STDOUT, STDERR = 1, 2

# Improving solutions that are slow to check and format get at most this share of the time.
_PRINTING_SHARE = 0.1
_NEGLIGIBLE_SECONDS = 0.005

_STATUS_LINES = {
    Ending.OPTIMAL: "==========\n",
    Ending.ALL_SOLUTIONS: "==========\n",
    Ending.UNSATISFIABLE: "=====UNSATISFIABLE=====\n",
    Ending.UNBOUNDED: "=====UNBOUNDED=====\n",
}


def write(descriptor: int, text: str) -> None:
    data = memoryview(text.encode(errors="backslashreplace"))
    while data:
        data = data[write_some(descriptor, data) :]


def note(line: str) -> None:
    line = printable(line)
    with contextlib.suppress(OSError):
        write(STDERR, line + "\n")


def fail(message: str) -> NoReturn:
    note(message)
    os._exit(1)


def _describe(error: Exception, path: str) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return f"{path}: out of memory"
    place, trace = "", error.__traceback__
    while trace:
        place = f" at {os.path.basename(trace.tb_frame.f_code.co_filename)}:{trace.tb_lineno}"
        trace = trace.tb_next
    return f"{path}: {error!r}{place}; this is a fault in fzn-adaptive"


def _statistic(name: str, value: object) -> str:
    """As MiniZinc can parse it."""
    if isinstance(value, float) and not name.startswith("objective"):
        return f"{value:.6f}"
    return f'"{value}"' if isinstance(value, str) else str(value)


def _statistics_block(values: dict[str, object]) -> str:
    lines = [
        f"%%%mzn-stat: {name}={_statistic(name, value)}\n"
        for name, value in values.items()
        if value is not None
    ]
    return "".join(lines) + "%%%mzn-stat-end\n"


def _has_own_pipe() -> bool:
    """Whether the output is a pipe in which no note could land in the middle of a line."""
    try:
        return is_pipe(STDOUT) and not os.path.sameopenfile(STDOUT, STDERR)
    except OSError:
        return True  # stderr is closed


class Printer:
    def __init__(self, path: str, options: Options, started: float) -> None:
        self.solutions = 0  # found, whether printed or not
        self._path = path
        self._options = options
        self._started = started
        self._lock = _thread.RLock()
        self._solver: Solver | None = None
        self._search_started: float | None = None
        self._progress = Progress(started, note) if options.verbose else None
        self._report: tuple[Page, Recorder] | None = None
        self._keeper: Keeper | None = None
        self._held: Solution | None = None
        self._objective: int | None = None  # the solver may know of a better one by now
        self._next_print = 0.0
        self._stopped_by: Ending | None = None
        self._cause = ""
        limit = inf if options.time_limit_ms is None else options.time_limit_ms / 1000
        self._pace = Pace(self._emit, lambda: unread_bytes(STDOUT), limit)
        self._has_own_pipe = _has_own_pipe()
        self._may_skip = not options.solution_limit and (limit < inf or not options.all_solutions)

    def begin(self, solver: Solver, page: Page | None, keeper: Keeper | None = None) -> None:
        """The model is loaded."""
        from fzn_adaptive.flatzinc.checker import check
        from fzn_adaptive.flatzinc.output import SolutionFormatter

        with self._lock:
            self._check = check
            self._formatter = SolutionFormatter(solver.model)
            if page:
                from fzn_adaptive.report.recorder import Recorder

                self._report = page, Recorder(solver, self._started)
            self._solver, self._keeper = solver, keeper
            self._search_started = time.monotonic()
            self._pass_on_notes(solver)
            if self._progress:
                self._progress.loaded(solver)

    def step(self, solution: Solution | None) -> None:
        assert self._solver
        with self._lock:
            self._pass_on_notes(self._solver)
            self._hold(solution)
            if self._progress:
                self._progress.step(self._solver, solution)
            if self._report:
                self._report[1].sample()
            if self._held and self._is_due(self._held):
                self._print_held()
            if self._keeper:
                self._keeper.save_if_due()

    def interrupt(self, number: int) -> NoReturn:
        # After forwarding a signal, MiniZinc reads no output until stderr has had a line.
        note("")
        self.finish(Ending.INTERRUPTED if number == signal.SIGINT else Ending.TERMINATED)

    def save_memory(self) -> None:
        if self._solver:
            self._solver.save_memory()

    def finish(
        self, stopped_by: Ending | None = None, *, cause: str = "", error: Exception | None = None
    ) -> NoReturn:
        """Prints what is left and exits. Freeing memory first would only delay that.

        `cause` tells the user why a search that has not failed is ending early.
        """
        # Once the solver is stopped, another thread may be the one that gets to finish.
        if not self._stopped_by:
            self._stopped_by, self._cause = stopped_by, cause
        if self._solver:
            # First, or a stream of solutions could keep the lock from the watchdog.
            self._solver.stop()
        self._lock.acquire()
        try:
            if self._solver and self.solutions != self._options.solution_limit:
                self._hold(self._solver.better_than(self._objective))
            if not error:
                self._conclude()
        except Exception as later_error:
            error = error or later_error
        if error:
            if self._held:
                with contextlib.suppress(Exception):
                    self._print_held()
            self._save_last_checkpoint()
            fail(_describe(error, self._path))
        os._exit(0)

    def _hold(self, solution: Solution | None) -> None:
        if solution:
            self.solutions += 1
            self._held = solution
            self._objective = solution.objective
            if self._keeper:
                self._keeper.note(solution)

    def _save_last_checkpoint(self) -> None:
        keeper, self._keeper = self._keeper, None
        if keeper:
            keeper.save()

    def _pass_on_notes(self, solver: Solver) -> None:
        """Those of the first thread. The others would say much the same."""
        session = solver.session
        while session.warnings:
            note(session.warnings.pop(0))
        while session.remarks and self._progress:
            note(session.remarks.pop(0))

    def _conclude(self) -> None:
        ending = self._ending()
        status = _STATUS_LINES.get(ending, "" if self.solutions else "=====UNKNOWN=====\n")
        if (
            self._solver
            and ending is Ending.UNSATISFIABLE
            and (core := self._solver.core) is not None
        ):
            status = f"%%%mzn-core: [{', '.join(core)}]\n{status}"
        last_lines = status + (self._statistics() if self._options.statistics else "")
        if self._held:
            # In one write: a MiniZinc that is past its limit reads only once more after rendering.
            self._print_held(last_lines)
        else:
            self._emit(last_lines)
        self._save_last_checkpoint()
        if self._solver:
            self._pass_on_notes(self._solver)
        if ending is Ending.INTEGER_LIMIT:
            note("fzn-adaptive: an unbounded variable met the 64-bit limit, so nothing is proved")
        elif ending is Ending.RESTARTS_ENDED:
            note("fzn-adaptive: the model's on_restart has ended the search, so nothing is proved")
        elif ending is Ending.FLOAT_LIMIT:
            note("fzn-adaptive: the floats need more precision than it has, so nothing is proved")
        elif ending is Ending.CONTINUUM:
            note("fzn-adaptive: the values of continuous variables cannot all be listed")
        elif self._cause and ending is self._stopped_by:
            note(self._cause)
        if self._solver and self._progress:
            self._progress.finished(self._solver, ending)
        if self._report:
            page, recorder = self._report
            page.write(recorder, ending)
        elif self._options.report:
            note("fzn-adaptive: no report was written, as the model was still loading")

    def _ending(self) -> Ending:
        """What the search has achieved counts for more than what came to stop it."""
        if solver := self._solver:
            optimizing = solver.model.objective is not None
            if solver.complete:
                closed = Ending.OPTIMAL if optimizing else Ending.ALL_SOLUTIONS
                return closed if self.solutions else Ending.UNSATISFIABLE
            if solver.verdict:
                return solver.verdict
            if solver.at_limit:
                return Ending.INTEGER_LIMIT
            if self.solutions == self._options.solutions_wanted(optimizing=optimizing):
                return Ending.SOLUTION_LIMIT if self._options.solution_limit else Ending.SATISFIED
        assert self._stopped_by
        return self._stopped_by

    def _is_due(self, solution: Solution) -> bool:
        if solution.objective is None or not self._may_skip:
            return True
        wanted = self._options.intermediate or self._options.all_solutions
        if not wanted or time.monotonic() < self._next_print:
            return False
        return self._pace.is_ready(may_send_ahead=self._has_own_pipe)

    def _print_held(self, last_lines: str = "") -> None:
        assert self._held and self._solver
        solution, self._held = self._held, None
        before = time.thread_time()
        if fault := self._check(self._solver.model, solution.values):
            fail(f"{fault} by the solution that was found; this is a fault in fzn-adaptive")
        text = self._formatter.format(solution.values)
        cost = time.thread_time() - before
        if self._options.statistics and solution.objective is not None:
            text += self._solution_statistics(solution)
        self._pace.write(f"{text}----------\n{last_lines}")
        if cost > _NEGLIGIBLE_SECONDS:
            self._next_print = time.monotonic() + cost / _PRINTING_SHARE - cost

    def _emit(self, text: str) -> None:
        try:
            write(STDOUT, text)
        except OSError as error:
            self._save_last_checkpoint()
            if isinstance(error, BrokenPipeError):
                os._exit(0)  # the reader has what it wanted
            fail(f"fzn-adaptive: cannot write the output: {error.strerror}")

    def _solution_statistics(self, solution: Solution) -> str:
        assert self._solver and self._search_started
        return _statistics_block(
            {
                "objective": self._solver.shown(solution.objective),
                "objectiveBound": self._solver.shown(self._solver.bound),
                "solveTime": time.monotonic() - self._search_started,
            }
        )

    def _statistics(self) -> str:
        now = time.monotonic()
        search_started = self._search_started or now
        values: dict[str, object] = {
            "initTime": search_started - self._started,
            "solveTime": now - search_started,
            "solutions": self.solutions,
            "peakMem": peak_mebibytes(),
        }
        if self._solver:
            values |= self._solver.statistics() | {"objective": self._solver.shown(self._objective)}
        return _statistics_block(values)
