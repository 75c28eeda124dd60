"""`fzn-adaptive train`: learn a search profile from past instances of a model."""

import argparse
import os
import sys
from collections.abc import Mapping
from concurrent.futures import BrokenExecutor
from functools import partial
from pathlib import Path

from fzn_adaptive.bench.driver import Driver
from fzn_adaptive.bench.execution import dask_pool, local_pool
from fzn_adaptive.bench.records import Run, Status
from fzn_adaptive.cli import arguments
from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.files import check_writable, write_atomically
from fzn_adaptive.learning.advisors import training
from fzn_adaptive.learning.advisors.instances import Instance, flatten
from fzn_adaptive.learning.advisors.tasks import EXPERTISE, Syllabus, Task
from fzn_adaptive.learning.advisors.trials import Duel
from fzn_adaptive.learning.advisors.weights import (
    Criterion,
    DigressionLearner,
    Reinforcement,
    RelativeSupportLearner,
)
from fzn_adaptive.selectors.advisors import ADVISORS, voting_weights

_FAILED, _INTERRUPTED = 1, 130
_CLEAR_SHARE = 0.55  # of the points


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
    data = list({path.resolve(): path for path in options.data}.values())
    kept_out = (len(data) + 2) // 4 if options.hold_out is None else options.hold_out
    if not 0 <= kept_out < len(data):
        raise InputError(f"--hold-out must be from 0 to {len(data) - 1}, to leave one for training")
    if options.output.resolve() in (path.resolve() for path in (options.model, *data)):
        raise InputError(f"{options.output} is one of the inputs")
    check_writable(options.output)
    driver = Driver.find(options.minizinc)
    instances = []
    for path in data:
        _say(f"Flattening {path}")
        instances.append(flatten(driver, options.model, path))
    taught, unseen = instances[: len(data) - kept_out], instances[len(data) - kept_out :]
    with dask_pool(options.cluster) if options.cluster else local_pool(options.jobs) as pool:
        course = _course(options, taught)
        for number, task in enumerate(course.contest.run(options.candidates), 1):
            _say(_describe_task(number, len(course.contest.candidates) + 1, task))
        _say(f"Seeing which arms and levels pay, for up to {options.time_limit:g} s per instance")
        profile = course.profile(options.method, pool, options.time_limit)
        write_atomically(options.output, profile.text())
        _say(f"Wrote {options.output}. Leading advisors: {_leaders(profile.advisors)}")
        if not profile.training["expert"]:
            _say(f"They never solved {EXPERTISE} tasks in a row. A longer --task-time may help.")
        if unseen:
            _say(f"Solving the {len(unseen)} instances that were kept out, with and without it")
        _give_verdict(course.duels(profile, unseen, pool, options.time_limit, options.seeds))


def _course(options: argparse.Namespace, instances: list[Instance]) -> training.Course:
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
    new_learner = DigressionLearner if options.method == "dwl" else by_support
    return training.Course(options.model.name, instances, new_learner, syllabus)


def _leaders(weights: Mapping[str, float]) -> str:
    votes = voting_weights(weights)
    voters = [name for name in weights if votes[ADVISORS[name]] > 0]
    return ", ".join(sorted(voters, key=lambda name: -weights[name])[:4]) or "none"


def _describe_task(number: int, candidate: int, task: Task) -> str:
    outcome = "solved" if task.is_solved else "not solved"
    if task.solutions > 1:
        outcome = f"{task.solutions} solutions"
    steps = f"{task.steps:,} steps; {task.streak} in a row"
    return f"Task {number}, candidate {candidate}: {task.instance}: {outcome}, {steps}"


def _describe_run(run: Run) -> str:
    objective = "" if run.objective is None else f" {run.objective}"
    is_open = run.status == Status.UNKNOWN or (run.status == Status.SATISFIED and objective)
    return f"{run.status}{objective}" + ("" if is_open else f" in {run.seconds:.2f} s")


def _give_verdict(duels: list[Duel]) -> None:
    if not duels:
        _say("No instance was kept out, so it is not known whether the profile helps.")
        return
    for duel in duels:
        _say(
            f"  {duel.trained.instance}, seed {duel.trained.seed}: "
            f"with: {_describe_run(duel.trained)}; without: {_describe_run(duel.untrained)}"
        )
    share = sum(duel.share for duel in duels) / len(duels)
    verdict = "The profile does not help: it makes no clear difference."
    if share >= _CLEAR_SHARE:
        verdict = "The profile helps on these instances."
    elif share <= 1 - _CLEAR_SHARE:
        verdict = "The profile does not help: solving is better without it."
    _say(f"With the profile: {share:.1%} of the points in {len(duels)} duels. {verdict}")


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
    add("--method", choices=["rswl", "dwl"], default="rswl", help="default: rswl")
    add("--hold-out", type=int, metavar="N", help="keep out the last N (default: a quarter)")
    add("--task-time", type=arguments.seconds, default=1, metavar="SECONDS", help="default: 1")
    add("--candidates", type=arguments.count, default=6, metavar="N", help="default: 6")
    add("--tasks", type=arguments.count, default=30, metavar="N", help="each at most; default: 30")
    add("--steps", type=arguments.count, default=2**62, metavar="N", help="per learning task")
    add("--seed", type=arguments.count, default=1, metavar="N")
    add("--no-learning", action="store_true", help="train and judge without clause learning")
    add("--no-simplify", action="store_true", help="train and judge without simplifying")
    add("--minizinc", default="minizinc", metavar="PATH", help="the MiniZinc driver")
    add = parser.add_argument_group("whole solves, for the priors and the verdict").add_argument
    add("--time-limit", type=arguments.seconds, default=10, metavar="SECONDS", help="default: 10")
    add("--seeds", type=arguments.count, default=3, metavar="N", help="for the verdict; default: 3")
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
