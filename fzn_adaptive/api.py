"""Solving from Python: through the `minizinc` package, or on FlatZinc in this process."""

from __future__ import annotations

import json
import math
import os
import re
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fzn_adaptive import registration
from fzn_adaptive.cli.flags import parse_words
from fzn_adaptive.ending import Ending
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.loading import load_file, load_text
from fzn_adaptive.flatzinc.model import Integers, Model
from fzn_adaptive.flatzinc.output import check_python_size, python_values
from fzn_adaptive.memory import POLL_SECONDS, MemoryGuard
from fzn_adaptive.options import Options
from fzn_adaptive.search.bandit import PlugIns
from fzn_adaptive.search.solver import Solver, named_plug_ins
from fzn_adaptive.selectors.bandits import Policy
from fzn_adaptive.selectors.rewards import Reward

if TYPE_CHECKING:
    import minizinc
    from fzn_adaptive.explanation.result import Explanation

Status = Literal["optimal", "all solutions", "satisfied", "unsatisfiable", "unbounded", "unknown"]

_LONGEST_PATH = 4096


@dataclass(frozen=True)
class Result:
    status: Status
    solutions: list[dict[str, Any]]  # the last one only, unless the flags ask for more
    objective: int | float | None
    bound: int | float | None
    statistics: dict[str, Any]
    core: list[str] | None = None  # assumptions that cannot hold together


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
    time_limit: float | timedelta | None = None,
    policy: Callable[[Sequence[str]], Policy] | None = None,
    reward: Reward | None = None,
) -> Result:
    """Solves FlatZinc text, or the file at a path.

    `flags` are those of the command line, and a number as `time_limit` is in seconds. `policy` is
    called with the names of the arms. Raises InputError for a bad model, flag or profile.
    """
    started = time.monotonic()
    options = _options(flags)
    own = (("--policy", policy), ("--reward", reward))
    options.given += tuple((flag, value) for flag, value in own if value)
    deadline = started + _seconds(time_limit, options)
    model = _load(flatzinc)
    check_python_size(model)
    named = named_plug_ins(options)
    plug_ins = PlugIns(policy or named.policy, reward or named.reward)
    first_only = options.solutions_wanted(optimizing=False) == 1
    solver = Solver(model, options, plug_ins=plug_ins, first_only=first_only)
    with _watched(solver, options, deadline):
        solutions = _collect(solver, options)
    for warning in solver.session.warnings:
        warnings.warn(warning, stacklevel=2)
    status: Status = "satisfied" if solutions else "unknown"
    if solver.complete:
        closed: Status = "all solutions" if solver.model.objective is None else "optimal"
        status = closed if solutions else "unsatisfiable"
    elif solver.verdict is Ending.UNBOUNDED:
        status = "unbounded"
    objective, bound = solver.shown(solver.best), solver.shown(solver.bound)
    return Result(status, solutions, objective, bound, solver.statistics(), solver.core)


def explain(
    model: str | os.PathLike[str],
    *data: str | os.PathLike[str],
    better_than: float | None = None,
    time_limit: float | timedelta | None = None,
    minizinc: str = "minizinc",
) -> Explanation:
    """Says why the MiniZinc model in these files has no solution, as `fzn-adaptive explain` does.

    Raises InputError for a file that is missing or does not compile.
    """
    from fzn_adaptive.explanation.explainer import Explainer

    explainer = Explainer([Path(file) for file in (model, *data)], better_than, minizinc)
    explainer.run(_seconds(time_limit, Options()))
    return explainer.state.explanation()


def _seconds(time_limit: float | timedelta | None, options: Options) -> float:
    if isinstance(time_limit, timedelta):
        time_limit = time_limit.total_seconds()
    if time_limit is not None and math.isnan(time_limit):
        raise InputError("time_limit must be a number of seconds or a timedelta, not nan")
    limits = [time_limit, None if options.time_limit_ms is None else options.time_limit_ms / 1000]
    return min((limit for limit in limits if limit is not None), default=math.inf)


def _load(flatzinc: str | os.PathLike[str]) -> Model:
    if isinstance(flatzinc, str) and not _is_path(flatzinc):
        return load_text(flatzinc)
    return load_file(flatzinc)


def _is_path(text: str) -> bool:
    """Every FlatZinc item ends in a semicolon. A file that is missing is known by its name."""
    if len(text) > _LONGEST_PATH or "\n" in text or "\0" in text:
        return False
    if re.match(r'\s*\{\s*"', text):  # JSON
        return os.path.isfile(text)
    if ";" in text:
        return not text.rstrip().endswith(";") and os.path.isfile(text)
    return os.path.exists(text) or bool(re.search(r"^\S+$|\.[A-Za-z]\w*$", text))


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
