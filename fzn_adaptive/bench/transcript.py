"""Read MiniZinc's JSON stream as it arrives."""

import json
import math
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fzn_adaptive.bench.process import Exit
from fzn_adaptive.bench.records import Solution, Status

OUTPUT_FLAGS = ("--json-stream", "--output-mode", "dzn", "--output-objective")

_OBJECTIVE = re.compile(r"^_objective = (-?\d+)([.eE][-+.\deE]+)?;", re.MULTILINE)
_CLAIMS = {
    "OPTIMAL_SOLUTION": Status.OPTIMAL,
    "ALL_SOLUTIONS": Status.OPTIMAL,
    "UNSATISFIABLE": Status.UNSAT,
}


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
    error: str = ""  # what MiniZinc itself complained of
    solver_failed: bool = False

    def read(self, seconds: float, line: str) -> None:
        seconds = round(seconds + self.offset, 3)
        try:
            # 2.6.4 leaves control characters unescaped, and some statistics unquoted.
            message = json.loads(line, strict=False)
        except ValueError:
            return
        match message:
            case {"type": "solution", "output": dict(output)}:
                self._add_solution(seconds, output.get("dzn", ""))
            case {"type": "status", "status": "ERROR"}:
                self.solver_failed = True
            case {"type": "status", "status": str(status)}:
                if status in _CLAIMS and seconds <= self.time_limit:
                    self.claim, self.claim_seconds = _CLAIMS[status], seconds
            case {"type": "statistics", "statistics": dict(statistics)}:
                self.add_statistics(statistics)
            case {"type": "error"}:
                what, text = message.get("what", "error"), message.get("message", "")
                self.error = self.error or f"{what}: {text}"

    def add_statistics(self, statistics: dict[str, Any]) -> None:
        # The compiler's statistics come first, so a solver's own "method" cannot mislead us.
        self.method = self.method or statistics.get("method", "")
        for name, value in statistics.items():
            if not isinstance(value, float) or math.isfinite(value):
                self.statistics[name] = value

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
        elif self.error:
            text = self.error
        elif self.solver_failed or (code and not end.stopped):
            cause = f"signal {-code}" if code < 0 else f"exit status {code}"
            text = f"failed with {cause}: {end.stderr}".rstrip(": ")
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
