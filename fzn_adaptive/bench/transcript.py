"""Read MiniZinc's output as it arrives.

This is the text form. Under --json-stream the driver also evaluates the model's output item on the
solver's time, and crashes at the end of a search when it is given only an output model.
"""

import json
import math
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fzn_adaptive.bench.process import Exit
from fzn_adaptive.bench.records import Solution, Status

OUTPUT_FLAGS = ("--output-mode", "dzn", "--output-objective")

_OBJECTIVE = re.compile(r"^_objective = (-?\d+)([.eE][-+.\deE]+)?;", re.MULTILINE)
_STATISTIC = re.compile(r"%%%mzn-stat:? ([^=]+)=(.*)")
_COMPLAINT = re.compile(r"^(?:Error|MiniZinc): (.+)", re.MULTILINE)
_CLAIMS = {"==========": Status.OPTIMAL, "=====UNSATISFIABLE=====": Status.UNSAT}
_STDERR_EXCERPT = 300


@dataclass
class Transcript:
    time_limit: float
    keep_all_values: bool = False
    offset: float = 0  # seconds spent before the process started
    method: str = ""
    solutions: list[Solution] = field(default_factory=list)
    late_solutions: int = 0
    claim: Status | None = None
    claim_seconds: float = 0
    statistics: dict[str, Any] = field(default_factory=dict)
    solver_failed: bool = False
    _lines: list[str] = field(default_factory=list)

    def read(self, seconds: float, line: str) -> None:
        seconds = round(seconds + self.offset, 3)
        text = line.rstrip()
        if text == "----------":
            self._add_solution(seconds, "".join(self._lines))
            self._lines.clear()
        elif text in _CLAIMS and seconds <= self.time_limit:
            self.claim, self.claim_seconds = _CLAIMS[text], seconds
        elif text == "=====ERROR=====":
            self.solver_failed = True
        elif statistic := _STATISTIC.match(text):
            self.add_statistics({statistic[1].strip(): _statistic_value(statistic[2])})
        elif text and not text.startswith(("%", "=====")):
            self._lines.append(line)

    def add_statistics(self, statistics: dict[str, Any]) -> None:
        # The compiler's statistics come first, so a solver's own "method" cannot mislead us.
        self.method = self.method or statistics.get("method", "")
        self.statistics.update(statistics)

    def outcome(self) -> tuple[Status, float]:
        """The claim made in time, and the time that it is scored with."""
        if self.claim is Status.UNSAT:
            return self.claim, self.claim_seconds
        if self.solutions and self.method not in ("minimize", "maximize"):
            return Status.SATISFIED, self.solutions[0].seconds
        if self.claim:
            return self.claim, self.claim_seconds
        return (Status.SATISFIED if self.solutions else Status.UNKNOWN), self.time_limit

    def failure(self, end: Exit, scratch: Path) -> str:
        """Say in one line what went wrong, if anything did. Running out of time is no failure."""
        code = next(filter(None, end.codes), 0)
        if end.stopped == "memory":
            text = f"out of memory at {end.memory_mib} MiB"
        elif self.solver_failed or (code and not end.stopped):
            complaint = _COMPLAINT.search(end.stderr)
            cause = f"signal {-code}" if code < 0 else f"exit status {code}"
            excerpt = end.stderr.strip()[-_STDERR_EXCERPT:]
            text = complaint[1] if complaint else f"failed with {cause}: {excerpt}".rstrip(": ")
        else:
            return ""
        return " ".join(text.replace(f"{scratch}/", "").split())

    def _add_solution(self, seconds: float, values: str) -> None:
        if seconds > self.time_limit:
            self.late_solutions += 1
            return
        objective: float | None = None
        if found := _OBJECTIVE.search(values):
            objective = float(found[1] + found[2]) if found[2] else int(found[1])
        if self.solutions:
            if not self._improves(objective, self.solutions[-1].objective):
                return
            if not self.keep_all_values:
                self.solutions[-1] = replace(self.solutions[-1], values=None)
        self.solutions.append(Solution(seconds, objective, values))

    def _improves(self, new: float | None, old: float | None) -> bool:
        if new is None or old is None:
            return new is not None
        return new > old if self.method == "maximize" else new < old


def _statistic_value(text: str) -> object:
    try:
        value = json.loads(text)
    except ValueError:
        return text.strip()
    # JSON has no infinity, and Python's reader is alone in accepting one.
    return text.strip() if isinstance(value, float) and not math.isfinite(value) else value
