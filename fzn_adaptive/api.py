"""Solving from Python: through the `minizinc` package, or on FlatZinc in this process."""

from __future__ import annotations

import json
import os
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from fzn_adaptive import registration
from fzn_adaptive.cli.flags import parse_words
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.model import Integers
from fzn_adaptive.flatzinc.output import check_python_size, python_values
from fzn_adaptive.flatzinc.reader import read_file, read_text
from fzn_adaptive.memory import POLL_SECONDS, MemoryGuard
from fzn_adaptive.options import Options
from fzn_adaptive.search.judge import PlugIns
from fzn_adaptive.search.solver import Solver, named_plug_ins
from fzn_adaptive.selectors.bandits import Policy
from fzn_adaptive.selectors.rewards import Reward

if TYPE_CHECKING:
    import minizinc

Status = Literal["optimal", "all solutions", "satisfied", "unsatisfiable", "unknown"]


@dataclass(frozen=True)
class Result:
    status: Status
    solutions: list[dict[str, Any]]  # the last one only, unless the flags ask for more
    objective: int | None
    bound: int | None
    statistics: dict[str, Any]


def minizinc_solver() -> minizinc.Solver:
    """This installation, for `minizinc.Instance`. It need not be registered."""
    import minizinc

    fields = json.loads(registration.unregistered_configuration())
    fields["extraFlags"] = [tuple(flag) for flag in fields["extraFlags"]]
    return minizinc.Solver(**fields)


def solve(
    flatzinc: str | os.PathLike[str],
    flags: Sequence[str] = (),
    *,
    time_limit: float | None = None,
    policy: Callable[[Sequence[str]], Policy] | None = None,
    reward: Reward | None = None,
) -> Result:
    """Solves FlatZinc text, or the file at a path object.

    `flags` are those of the command line, and `time_limit` is in seconds. `policy` is called with
    the names of the arms. Raises InputError for a bad model, flag or profile.
    """
    started = time.monotonic()
    options = _options(flags)
    limits = [time_limit, None if options.time_limit_ms is None else options.time_limit_ms / 1000]
    deadline = started + min((limit for limit in limits if limit is not None), default=float("inf"))
    model = read_text(flatzinc) if isinstance(flatzinc, str) else read_file(flatzinc)
    check_python_size(model)
    named = named_plug_ins(options)
    solver = Solver(
        model, options, plug_ins=PlugIns(policy or named.policy, reward or named.reward)
    )
    with _watched(solver, options, deadline):
        solutions = _collect(solver, options)
    for warning in solver.session.warnings:
        warnings.warn(warning, stacklevel=2)
    status: Status = "satisfied" if solutions else "unknown"
    if solver.complete:
        closed: Status = "all solutions" if model.objective is None else "optimal"
        status = closed if solutions else "unsatisfiable"
    return Result(status, solutions, solver.best, solver.bound, solver.statistics())


def _options(flags: Sequence[str]) -> Options:
    if isinstance(flags, str):
        raise InputError(f"flags must be a list of words, such as {flags.split()!r}")
    options, others = parse_words(list(flags))
    if others:
        raise InputError(f"{others[0]!r} is not a flag")
    if options.report or options.verbose:
        raise InputError("--report and -v belong to the command line")
    return options


def _collect(solver: Solver, options: Options) -> list[dict[str, Any]]:
    model = solver.model
    wanted = options.solutions_wanted(optimizing=model.objective is not None)
    keeps_all = options.all_solutions or options.intermediate or options.solution_limit
    kept: list[Integers] = []
    found = 0
    try:
        with closing(solver.steps()) as steps:
            for solution in filter(None, steps):
                kept = kept if keeps_all else []
                kept.append(solution.values)
                if (found := found + 1) == wanted:
                    break
    except MemoryError:
        solver.session.warnings.append("fzn-adaptive: out of memory, so the search has stopped")
    if found != wanted and (late := solver.better_than(solver.best)):
        kept = [*(kept if keeps_all else []), late.values]
    for values in kept:
        if fault := check(model, values):
            raise RuntimeError(f"{fault}; this is a fault in fzn-adaptive")
    return [python_values(model, values) for values in kept]


@contextmanager
def _watched(solver: Solver, options: Options, deadline: float) -> Iterator[None]:
    """Stops the solver at its time limit or its memory limit."""
    guard = MemoryGuard(options.memory_limit, solver.save_memory) if options.memory_limit else None
    done = threading.Event()

    def watch() -> None:
        while (left := deadline - time.monotonic()) > 0:
            if guard and guard.is_exceeded():
                solver.session.warnings.append(guard.message)
                break
            if done.wait(min(left, POLL_SECONDS if guard else threading.TIMEOUT_MAX)):
                return
        solver.stop()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
