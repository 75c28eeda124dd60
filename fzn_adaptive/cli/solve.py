"""Solves one FlatZinc file, as MiniZinc expects of a solver."""

import gc
import os
from typing import NoReturn

from fzn_adaptive.cli import flags, watchdog
from fzn_adaptive.cli.printer import Printer, fail
from fzn_adaptive.errors import InputError
from fzn_adaptive.options import Options


def main(argv: list[str], started: float) -> NoReturn:
    try:
        options, path = flags.parse(argv)
    except InputError as error:
        fail(str(error))
    printer = Printer(path, options, started)
    _watch(options, printer)
    try:
        _solve(path, options, printer)
    except MemoryError:
        printer.finish(cause="fzn-adaptive: out of memory, so the search has stopped")
    except Exception as error:
        printer.finish(error)
    printer.finish()


def _watch(options: Options, printer: Printer) -> None:
    if not options.memory_limit:
        watchdog.watch(printer.deadline, printer.interrupt)
        return
    from fzn_adaptive.memory import POLL_SECONDS, MemoryGuard

    guard = MemoryGuard(options.memory_limit, printer.save_memory)

    def patrol() -> None:
        if guard.is_exceeded():
            printer.finish(cause=guard.message)

    watchdog.watch(printer.deadline, printer.interrupt, patrol, POLL_SECONDS)


def _solve(path: str, options: Options, printer: Printer) -> None:
    # numpy comes in only now: the watchdog has to cover its import, and BLAS must start no threads.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    gc.disable()
    from fzn_adaptive.flatzinc.reader import read_file
    from fzn_adaptive.search.solver import Solver, named_profile

    # Mistakes in these show before the time for loading is spent.
    profile, page = named_profile(options), None
    if options.report:
        from fzn_adaptive.extras import require_extra

        require_extra("report")
        from fzn_adaptive.report.page import Page

        page = Page(options.report)
    gc.freeze()
    gc.enable()
    solver = Solver(read_file(path), options, profile)
    printer.begin(solver, page)
    wanted = options.solutions_wanted(optimizing=solver.model.objective is not None)
    for solution in solver.steps():
        printer.step(solution)
        if printer.solutions == wanted:
            printer.finish()
