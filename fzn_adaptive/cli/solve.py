"""Solves one FlatZinc file, as MiniZinc expects of a solver."""

import gc
import os
from functools import partial
from math import inf
from typing import NoReturn

from fzn_adaptive.cli import flags, watchdog
from fzn_adaptive.cli.printer import Printer, fail, note
from fzn_adaptive.ending import Ending
from fzn_adaptive.errors import InputError
from fzn_adaptive.options import Options


def main(argv: list[str], started: float) -> NoReturn:
    try:
        options, path = flags.parse(argv)
    except InputError as error:
        fail(str(error))
    if not options.memory_limit and "MEMORY_LIMIT" in os.environ:
        from fzn_adaptive.memory import limit_from_environment

        options.memory_limit = limit_from_environment(note)
    printer = Printer(path, options, started)
    _watch(options, printer, started)
    try:
        _solve(path, options, printer)
    except MemoryError:
        cause = "fzn-adaptive: out of memory, so the search has stopped"
        printer.finish(Ending.OUT_OF_MEMORY, cause=cause)
    except Exception as error:
        printer.finish(error=error)
    printer.finish()


def _watch(options: Options, printer: Printer, started: float) -> None:
    watchdog.on_signal(printer.interrupt)
    limit = options.time_limit_ms
    if limit == 0:
        printer.finish(Ending.TIME_LIMIT, cause="fzn-adaptive: no time is left to search")
    deadline = inf if limit is None else started + watchdog.search_seconds(limit / 1000)
    expire = partial(printer.finish, Ending.TIME_LIMIT)
    if not options.memory_limit:
        if limit:
            watchdog.watch(deadline, expire)
        return
    from fzn_adaptive.memory import POLL_SECONDS, MemoryGuard

    guard = MemoryGuard(options.memory_limit, printer.save_memory)

    def patrol() -> None:
        if guard.is_exceeded():
            printer.finish(Ending.MEMORY_LIMIT, cause=guard.message)

    watchdog.watch(deadline, expire, patrol, POLL_SECONDS)


def _solve(path: str, options: Options, printer: Printer) -> None:
    # numpy comes in only now: the watchdog has to cover its import, and BLAS must start no threads.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    gc.disable()
    from fzn_adaptive.flatzinc.loading import load_file
    from fzn_adaptive.search.solver import Solver, named_profile

    # Mistakes in these show before the time for loading is spent.
    profile, page = named_profile(options), None
    if options.report:
        from fzn_adaptive.extras import require_extra

        require_extra("report")
        from fzn_adaptive.report.page import Page

        page = Page(options.report)
    cluster = None
    if options.cluster:
        from fzn_adaptive.cluster.home import Cluster

        cluster = Cluster(options.cluster, (options.time_limit_ms or inf) / 1000)
    gc.freeze()
    gc.enable()
    model = load_file(path, keep=bool(cluster))
    if path.lower().endswith(".mzn") and not model.outputs:
        from fzn_adaptive.flatzinc.mistaken import advice_on_names

        note(f"{path}: warning: read as FlatZinc, this shows no values; {advice_on_names([path])}")
    first_only = options.solutions_wanted(optimizing=False) == 1
    keeper = None
    if options.checkpoint:
        from fzn_adaptive.checkpoint.keeper import Keeper

        keeper = Keeper(options.checkpoint, model, options)
    solver = Solver(model, options, profile, first_only=first_only)
    wanted = options.solutions_wanted(optimizing=solver.model.objective is not None)
    if cluster:
        cluster.spread(solver)
    if keeper:
        keeper.resume(solver)
    printer.begin(solver, page, keeper)
    for solution in solver.steps():
        printer.step(solution)
        if printer.solutions == wanted:
            printer.finish()
