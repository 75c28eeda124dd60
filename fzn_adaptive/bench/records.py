"""What a results file holds. The field names are the stored format, described in docs/bench.md."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from fzn_adaptive.bench.sources import digest

FORMAT_VERSION = 1


class Known(StrEnum):
    """What an instance list says about the answer."""

    NOTHING = ""
    OPTIMAL = "optimal"
    BEST = "best known"
    SATISFIABLE = "satisfiable"
    UNSAT = "unsat"


class Status(StrEnum):
    """What a solver claimed within the time limit."""

    UNKNOWN = "unknown"
    SATISFIED = "satisfied"
    OPTIMAL = "optimal"
    UNSAT = "unsat"


class Validity(StrEnum):
    VALID = "valid"
    WRONG = "wrong"
    UNCHECKED = "unchecked"


class RunKey(NamedTuple):
    instance: str
    entrant: str
    seed: int


@dataclass(frozen=True)
class Limits:
    time_limit: float = 60
    memory_limit: int = 8192  # MiB


@dataclass(frozen=True)
class InstanceRecord:
    name: str
    digest: str = ""
    minizinc: str = ""
    known: Known = Known.NOTHING
    known_objective: float | None = None


@dataclass(frozen=True)
class EntrantRecord:
    label: str
    command: str = ""
    solver: str = ""
    digest: str = ""


@dataclass(frozen=True)
class Solution:
    seconds: float
    objective: float | None = None
    values: str | None = None  # as MiniZinc data; always present in a run's final solution


@dataclass(frozen=True)
class Run:
    instance: str
    entrant: str
    seed: int
    status: Status
    seconds: float  # until the instance was closed, or else the time limit
    method: str = "satisfy"
    solutions: tuple[Solution, ...] = ()  # each better than the one before
    error: str = ""
    wall_seconds: float = 0
    overrun_seconds: float = 0
    late_solutions: int = 0
    flatten_seconds: float | None = None
    flat_cached: bool = False
    memory_mib: int = 0
    host: str = ""
    statistics: dict[str, object] = field(default_factory=dict)

    @property
    def key(self) -> RunKey:
        return RunKey(self.instance, self.entrant, self.seed)

    @property
    def objective(self) -> float | None:
        return self.solutions[-1].objective if self.solutions else None

    @property
    def final_values(self) -> str:
        return self.solutions[-1].values or ""

    @property
    def check_key(self) -> tuple[str, str]:
        """Equal for runs that ended on the same solution, which is then checked once."""
        return self.instance, digest([self.final_values])


@dataclass(frozen=True)
class Check:
    instance: str
    solution: str  # digest
    validity: Validity
    detail: str = ""
    referee: str = ""


@dataclass(frozen=True)
class Discard:
    instance: str
    entrant: str
    seed: int


Record = InstanceRecord | EntrantRecord | Run | Check | Discard
