"""Give a solution back to its model as data, and let a referee say whether it holds."""

import re
from dataclasses import dataclass

from fzn_adaptive.bench.driver import Driver, solver_environment
from fzn_adaptive.bench.entrants import Entrant
from fzn_adaptive.bench.process import run_supervised, scratch_folder
from fzn_adaptive.bench.records import Check, Limits, Status, Validity
from fzn_adaptive.bench.sources import Sources
from fzn_adaptive.bench.transcript import OUTPUT_FLAGS, Transcript
from fzn_adaptive.toolchain import DOMAIN_READERS, IDENTITY_READERS

# MiniZinc prints a variable that the solver left out as `x = x;`.
_UNASSIGNED = re.compile(r"^(\w+) = \1;", re.MULTILINE)
# Where 2.6.4 finds the model inconsistent, later versions stop with this error.
_OUT_OF_DOMAIN = re.compile(r"out of range: declared domain of `(\w+)'")
_REFLECTION = re.compile(rf"\b({'|'.join(DOMAIN_READERS | IDENTITY_READERS)})\s*\(".encode())
_ASSIGNMENT = re.compile(r"^(?!_objective )(?=(\w+|'[^']+') = )", re.MULTILINE)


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
    validity, detail = _ask_referee(task, "solution.dzn", task.values)
    # A model that asks for its variables' bounds becomes another model once data fixes them, and
    # may then reject a true solution. Constraints are slower, but leave the declarations alone.
    if validity is Validity.WRONG and any(map(_REFLECTION.search, task.sources.files.values())):
        return _ask_referee(task, "solution.mzn", _ASSIGNMENT.sub("constraint ", task.values))
    return validity, detail


def _ask_referee(task: CheckTask, file_name: str, text: str) -> tuple[Validity, str]:
    transcript = Transcript(task.limits.time_limit)
    with scratch_folder() as scratch:
        (solution := scratch / file_name).write_text(text, encoding="utf-8")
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
        return Validity.WRONG, f"the model rejects its solution: {outside[1]} is outside its domain"
    return Validity.UNCHECKED, failure or "the referee reached no verdict in time"
