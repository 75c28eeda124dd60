"""What the functions of the interface give back."""

from dataclasses import dataclass
from typing import Any, Literal

from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.model import Integers, Model
from fzn_adaptive.flatzinc.output import python_values

Status = Literal["optimal", "all solutions", "satisfied", "unsatisfiable", "unbounded", "unknown"]


@dataclass(frozen=True)
class Result:
    status: Status
    solutions: list[dict[str, Any]]  # the last one only, unless the flags ask for more
    objective: int | float | None
    bound: int | float | None
    statistics: dict[str, Any]
    core: list[str] | None = None  # assumptions that cannot hold together


class Solution(dict[str, Any]):
    """The outputs by name, and how the search stood when it was found."""

    objective: int | float | None
    bound: int | float | None
    time: float  # seconds since the call


def checked_values(model: Model, values: Integers) -> dict[str, Any]:
    if fault := check(model, values):
        raise RuntimeError(f"{fault}; this is a fault in fzn-adaptive")
    return python_values(model, values)
