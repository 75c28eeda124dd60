"""`fzn-adaptive train`: learn a search profile from past instances of a model."""

import argparse
import os
import sys
from concurrent.futures import BrokenExecutor
from functools import partial
from math import inf
from pathlib import Path

from fzn_adaptive.bench.driver import Driver
from fzn_adaptive.bench.execution import dask_pool, local_pool
from fzn_adaptive.cli import arguments
from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.files import check_writable, write_atomically
from fzn_adaptive.learning.advisors.tasks import Syllabus
from fzn_adaptive.learning.advisors.weights import (
    Criterion,
    DigressionLearner,
    Reinforcement,
    RelativeSupportLearner,
)
from fzn_adaptive.learning.profiles.budget import Budget
from fzn_adaptive.learning.profiles.course import Course, Plan
from fzn_adaptive.learning.profiles.instances import flatten_all
from fzn_adaptive.learning.profiles.verdict import Verdict

_FAILED, _INTERRUPTED = 1, 130


def main(argv: list[str]) -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for the workers
    options = _parser().parse_args(argv)
    try:
        _train(options)
    except InputError as error:
        for line in f"fzn-adaptive train: {error}".split("\n"):  # MiniZinc's complaint has several
            print(printable(line), file=sys.stderr)
        return _FAILED
    except (MemoryError, BrokenExecutor):
        print("fzn-adaptive train: out of memory, or a solve was killed", file=sys.stderr)
        return _FAILED
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        return _INTERRUPTED
    return 0


def _say(line: str) -> None:
    """A reader that has gone away is no reason to lose the profile."""
    try:
        print(printable(line), flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _train(options: argparse.Namespace) -> None:
    budget = Budget.whole(options.budget)
    data = list({path.resolve(): path for path in options.data}.values())
    kept_out = (len(data) + 2) // 4 if options.hold_out is None else options.hold_out
    if not 0 <= kept_out < len(data):
        raise InputError(f"--hold-out must be from 0 to {len(data) - 1}, to leave one for training")
    if options.output.resolve() in (path.resolve() for path in (options.model, *data)):
        raise InputError(f"{options.output} is one of the inputs")
    check_writable(options.output)
    driver, first_unseen = Driver.find(options.minizinc), len(data) - kept_out
    instances = flatten_all(
        driver, options.model, data[:first_unseen], data[first_unseen:], budget, _say
    )
    with dask_pool(options.cluster) if options.cluster else local_pool(options.jobs) as pool:
        course = Course(_plan(options), *instances, pool, budget, _say)
        profile, verdict = course.run()
        write_atomically(options.output, profile.text())
    _say(_evidence(verdict, was_testable=bool(instances[1])))
    if verdict.duels and course.seconds < options.time_limit:
        _say(f"The budget cut each solve to {course.seconds:g} s. Longer ones may go otherwise.")
    _say(f"Verdict: {verdict.word}")
    keeps = "these settings" if verdict.word == "helps" else "the default settings"
    _say(f"Wrote {options.output}, with {keeps}.")


def _plan(options: argparse.Namespace) -> Plan:
    settings = Reinforcement(
        options.credit_when,
        options.penalty_when,
        options.scale,
        options.credit_factor,
        options.penalty_factor,
        options.share,
    )
    by_support = partial(RelativeSupportLearner, settings)
    syllabus = Syllabus(
        options.no_learning,
        options.no_simplify,
        options.seed,
        options.task_time,
        options.steps,
        options.tasks,
    )
    return Plan(
        options.model.name,
        options.method,
        DigressionLearner if options.method == "dwl" else by_support,
        syllabus,
        options.candidates,
        options.time_limit,
        options.seeds,
        in_ticks=options.clock == "ticks",
        may_trade=options.hold_out is None,
    )


def _evidence(verdict: Verdict, *, was_testable: bool) -> str:
    if verdict.duels:
        side = "ahead" if verdict.share > 0.5 else "not ahead"
        return (
            f"With the profile: {verdict.share:.1%} of the points in {verdict.duels} duels. "
            f"The profile is {side}, with p = {verdict.p_value:.2g}."
        )
    if was_testable:
        return "No setting kept up with the defaults, or the budget left no time for a test."
    return "No instance was held back, so it is not known whether the profile helps."


def _criterion(text: str) -> Criterion:
    try:
        return Criterion.parse(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _factor(text: str) -> float:
    if not 1 <= float(text) <= 100:
        raise argparse.ArgumentTypeError(f"'{text}' is not between 1 and 100")
    return float(text)


def _percentages(text: str) -> tuple[float, ...]:
    parts = text.split(",")
    if len(parts) > 2 or not all(part.isdecimal() and int(part) <= 100 for part in parts):
        raise argparse.ArgumentTypeError(f"'{text}' is not one or two percentages, such as 40,25")
    return tuple(int(part) / 100 for part in parts)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fzn-adaptive train",
        description="Learn from past instances of a model how to search new ones. Use the result "
        "with: minizinc --solver adaptive --profile PROFILE MODEL DATA",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL")
    add("data", type=Path, nargs="+", metavar="DATA", help="one .dzn or .json file per instance")
    add("-o", "--output", type=Path, required=True, metavar="PROFILE", help="the file to write")
    add("--budget", type=arguments.seconds, default=inf, metavar="SECONDS", help="for everything")
    add("--method", choices=["rswl", "dwl"], default="rswl", help="default: rswl")
    add("--hold-out", type=int, metavar="N", help="hold back the last N (default: a quarter)")
    add("--task-time", type=arguments.seconds, default=1, metavar="SECONDS", help="default: 1")
    add("--candidates", type=arguments.count, default=6, metavar="N", help="default: 6")
    add("--tasks", type=arguments.count, default=30, metavar="N", help="each at most; default: 30")
    add("--steps", type=arguments.count, default=2**62, metavar="N", help="per learning task")
    add("--seed", type=arguments.count, default=1, metavar="N")
    add("--no-learning", action="store_true", help="train and judge without clause learning")
    add("--no-simplify", action="store_true", help="train and judge without simplifying")
    add("--minizinc", default="minizinc", metavar="PATH", help="the MiniZinc driver")
    add = parser.add_argument_group("whole solves, for the race and the verdict").add_argument
    add("--time-limit", type=arguments.seconds, default=10, metavar="SECONDS", help="default: 10")
    add("--seeds", type=arguments.count, metavar="N", help="for the verdict; default: to 12 duels")
    add("--clock", choices=["seconds", "ticks"], default="seconds", help="what times them")
    add("--jobs", type=arguments.count, default=1, metavar="N", help="solves at a time")
    add("--cluster", metavar="ADDRESS", help="solve on this Dask scheduler's workers instead")
    add, usual = parser.add_argument_group("RSWL").add_argument, Reinforcement()
    when = "always, never, or a bound such as depth<10 or kappa>0.6"
    add("--credit-when", type=_criterion, default=usual.credit_when, metavar="WHEN", help=when)
    add("--penalty-when", type=_criterion, default=usual.penalty_when, metavar="WHEN", help=when)
    add("--scale", choices=["none", "kappa", "choices"], default=usual.scale)
    add("--credit-factor", type=_factor, metavar="X", help="more credit for low weights")
    add("--penalty-factor", type=_factor, metavar="X", help="more penalty for high weights")
    add("--share", type=_percentages, default=usual.shares, metavar="P[,P]", help="default: 40")
    return parser
