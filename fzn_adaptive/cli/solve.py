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
    watchdog.watch(printer.deadline, printer.interrupt)
    try:
        _solve(path, options, printer)
    except Exception as error:
        printer.finish(error)
    printer.finish()


def _solve(path: str, options: Options, printer: Printer) -> None:
    # numpy comes in only now: the watchdog has to cover its import, and BLAS must start no threads.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    gc.disable()
    from fzn_adaptive.flatzinc.reader import read_file
    from fzn_adaptive.search.solver import Solver

    gc.freeze()
    gc.enable()
    solver = Solver(read_file(path), options)
    printer.begin(solver)
    wanted = options.solution_limit
    if wanted is None and solver.model.objective is None and not options.all_solutions:
        wanted = 1
    for solution in solver.steps():
        printer.step(solution)
        if printer.solutions == wanted:
            break
