"""Give a solution back to its model as data, and let a referee say whether it holds."""

import re
from dataclasses import dataclass

from fzn_adaptive.bench.driver import Driver, solver_environment
from fzn_adaptive.bench.entrants import Entrant
from fzn_adaptive.bench.process import run_supervised, scratch_folder
from fzn_adaptive.bench.records import Check, Limits, Status, Validity
from fzn_adaptive.bench.sources import Sources
from fzn_adaptive.bench.transcript import OUTPUT_FLAGS, Transcript

# MiniZinc prints a variable that the solver left out as `x = x;`.
_UNASSIGNED = re.compile(r"^(\w+) = \1;", re.MULTILINE)
# Where 2.6.4 finds the model inconsistent, later versions stop with this error.
_OUT_OF_DOMAIN = re.compile(r"out of range: declared domain of `(\w+)'")


@dataclass(frozen=True)
class CheckTask:
    key: tuple[str, str]
    sources: Sources
    values: str
    referee: Entrant
    driver: Driver
    limits: Limits


def check_solution(task: CheckTask) -> Check:
    return Check(*task.key, *_examine(task), referee=task.referee.command)


def _examine(task: CheckTask) -> tuple[Validity, str]:
    """The values include `_objective`, so a false objective is refuted like any other value."""
    if missing := _UNASSIGNED.search(task.values):
        return Validity.WRONG, f"its solution has no value for {missing[1]}"
    task.driver.require_here()
    transcript = Transcript(task.limits.time_limit)
    with scratch_folder() as scratch:
        (solution := scratch / "solution.dzn").write_text(task.values, encoding="utf-8")
        command = [task.driver.executable, *task.referee.arguments, *OUTPUT_FLAGS]
        command += ["--allow-multiple-assignments", *task.sources.write(scratch / "model")]
        end = run_supervised(
            [[*command, str(solution)]],
            transcript.read,
            deadline=task.limits.time_limit,
            memory_limit=task.limits.memory_limit,
            scratch=scratch,
            environment=solver_environment(task.referee.solver, scratch),
        )
        failure = transcript.failure(end, scratch)
    if transcript.solutions:
        return Validity.VALID, ""
    if transcript.claim is Status.UNSAT:
        return Validity.WRONG, "the model rejects its solution"
    outside = _OUT_OF_DOMAIN.search(failure)
    if outside and re.search(rf"^{outside[1]} = ", task.values, re.MULTILINE):
        return Validity.WRONG, f"its value for {outside[1]} is outside the domain"
    return Validity.UNCHECKED, failure or "the referee reached no verdict in time"
