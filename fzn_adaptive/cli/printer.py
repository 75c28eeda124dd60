"""Everything that a solve writes. The main thread and the watchdog share it under one lock."""

from __future__ import annotations

import _thread
import contextlib
import os
import time
from typing import TYPE_CHECKING, NoReturn

from fzn_adaptive.cli.minizinc_process import MiniZinc
from fzn_adaptive.cli.pace import Pace, plan_times, unread_bytes
from fzn_adaptive.cli.progress import Progress
from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.options import Options

if TYPE_CHECKING:
    from fzn_adaptive.report.page import Page
    from fzn_adaptive.report.recorder import Recorder
    from fzn_adaptive.search.session import Solution
    from fzn_adaptive.search.solver import Solver

STDOUT, STDERR = 1, 2

# Improving solutions that are slow to check and format get at most this share of the time.
_PRINTING_SHARE = 0.1
_NEGLIGIBLE_SECONDS = 0.005


def write(descriptor: int, text: str) -> None:
    data = memoryview(text.encode(errors="backslashreplace"))
    while data:
        data = data[os.write(descriptor, data) :]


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


def _statistic(value: object) -> str:
    """As MiniZinc can parse it."""
    if isinstance(value, float):
        return f"{value:.6f}"
    return f'"{value}"' if isinstance(value, str) else str(value)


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
        self._held: Solution | None = None
        self._objective: int | None = None  # the solver may know of a better one by now
        self._next_print = 0.0
        self._printed_objective: int | None = None
        self._cause = ""
        limit, driver = options.time_limit_ms, MiniZinc.as_parent()
        times = None if limit is None else plan_times(started, limit / 1000, path, driver)
        renderer = (driver or MiniZinc.piped_from(STDOUT)) if times else None
        self._pace = Pace(lambda: unread_bytes(STDOUT), renderer, times)
        self.deadline = self._pace.finishing_time
        self._is_signalled = False
        if driver and times and times.deadline == started:
            self._cause = "fzn-adaptive: no time is left to search, as MiniZinc has used all of it"

    def begin(self, solver: Solver, page: Page | None) -> None:
        """The model is loaded."""
        from fzn_adaptive.flatzinc.checker import check
        from fzn_adaptive.flatzinc.output import SolutionFormatter

        with self._lock:
            self._check = check
            self._formatter = SolutionFormatter(solver.model)
            self._pace.expect(solver.model.output_size)
            if page:
                from fzn_adaptive.report.recorder import Recorder

                self._report = page, Recorder(solver, self._started)
            self._solver = solver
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
            self._pace.watch_rendering()

    def interrupt(self, by_signal: bool) -> NoReturn:
        if by_signal:
            self._is_signalled = True
            # After forwarding a signal, MiniZinc reads no output until stderr has had a line.
            note("")
        self.finish()

    def save_memory(self) -> None:
        if self._solver:
            self._solver.save_memory()

    def finish(self, error: Exception | None = None, *, cause: str = "") -> NoReturn:
        """Prints what is left and exits. Freeing memory first would only delay that.

        `cause` tells the user why a search that has not failed is ending early.
        """
        # Once the solver is stopped, another thread may be the one that gets to finish.
        if cause:
            self._cause = cause
        if self._solver:
            # First, or a stream of solutions could keep the lock from the watchdog.
            self._solver.stop()
        self._lock.acquire()
        try:
            if self._solver and self.solutions != self._options.solution_limit:
                self._hold(self._solver.better_than(self._objective))
            if self._held:
                self._print_last()
            if self._cause:
                note(self._cause)
            if not error:
                self._print_ending()
                self._write_report()
        except Exception as later_error:
            error = error or later_error
        if error:
            fail(_describe(error, self._path))
        os._exit(0)

    def _hold(self, solution: Solution | None) -> None:
        if solution:
            self.solutions += 1
            self._held = solution
            self._objective = solution.objective

    def _pass_on_notes(self, solver: Solver) -> None:
        """Those of the first thread. The others would say much the same."""
        session = solver.session
        while session.warnings:
            note(session.warnings.pop(0))
        while session.remarks and self._progress:
            note(session.remarks.pop(0))

    def _write_report(self) -> None:
        if self._report:
            page, recorder = self._report
            found = "solved" if self.solutions else "no solution found"
            closed = "search complete" if self.solutions else "unsatisfiable"
            page.write(recorder, closed if recorder.solver.complete else found)
        elif self._options.report:
            note("fzn-adaptive: no report was written, as the model was still loading")

    def _print_ending(self) -> None:
        solver = self._solver
        if solver:
            self._pass_on_notes(solver)
        if solver and solver.complete and not self._held:
            self._emit("==========\n" if self.solutions else "=====UNSATISFIABLE=====\n")
        elif not self.solutions:
            self._emit("=====UNKNOWN=====\n")
        if solver and solver.at_limit:
            note("fzn-adaptive: an unbounded variable met the 64-bit limit, so nothing is proved")
        if solver and self._progress:
            self._progress.finished(solver)
        if self._options.statistics:
            self._emit(self._statistics())

    def _is_due(self, solution: Solution) -> bool:
        options = self._options
        if solution.objective is None or options.solution_limit:
            return True
        wanted = options.intermediate or options.all_solutions
        now = time.monotonic()
        return wanted and self._pace.is_ready(now) and now >= self._next_print

    def _print_last(self) -> None:
        """One that is left out stays held."""
        assert self._held
        if self._printed_objective is None or self._pace.await_last_turn() or self._is_signalled:
            self._print_held()
            return
        self._verify(self._held)
        note(
            f"fzn-adaptive: a solution with objective {self._objective} is left out, as MiniZinc "
            f"takes {self._pace.rendering:.2f} s or more to show one and would pass the time "
            "limit; to get it, raise the limit or do without intermediate solutions"
        )

    def _print_held(self) -> None:
        assert self._held
        solution, self._held = self._held, None
        before = time.monotonic()
        self._verify(solution)
        text = self._formatter.format(solution.values) + "----------\n"
        formatted = time.monotonic()
        self._emit(text)
        self._printed_objective = solution.objective
        cost = formatted - before
        self._pace.wrote(cost)
        self._next_print = before + cost / _PRINTING_SHARE if cost > _NEGLIGIBLE_SECONDS else 0

    def _verify(self, solution: Solution) -> None:
        assert self._solver
        if fault := self._check(self._solver.model, solution.values):
            fail(f"{fault} by the solution that was found; this is a fault in fzn-adaptive")

    def _emit(self, text: str) -> None:
        try:
            write(STDOUT, text)
        except BrokenPipeError:
            os._exit(0)  # the reader has what it wanted
        except OSError as error:
            fail(f"fzn-adaptive: cannot write the output: {error.strerror}")

    def _statistics(self) -> str:
        now = time.monotonic()
        search_started = self._search_started or now
        values: dict[str, object] = {
            "initTime": search_started - self._started,
            "solveTime": now - search_started,
            "solutions": self.solutions,
        }
        if self._solver:
            values |= self._solver.statistics() | {"objective": self._printed_objective}
        lines = [
            f"%%%mzn-stat: {name}={_statistic(value)}\n"
            for name, value in values.items()
            if value is not None
        ]
        return "".join(lines) + "%%%mzn-stat-end\n"
