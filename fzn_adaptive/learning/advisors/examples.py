"""Training instances, from the trace of a search that has just found a solution."""

from collections.abc import Iterator
from math import log, nan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fzn_adaptive.selectors.advisors import JUDGES_VALUES


class Example(NamedTuple):
    """One choice of a variable or of a value."""

    is_correct: bool
    is_of_value: bool
    support: NDArray[np.float64]  # per advisor: relative support, or NaN where it made no comment
    is_top: NDArray[np.bool_]  # per advisor: whether the choice had its greatest strength
    depth: int
    choices: int
    initial_choices: int
    kappa: float  # NaN where the model has no binary relations
    digression: int  # nodes, for a choice that was wrong


def kappa(variables: int, domain_size: float, density: float, tightness: float) -> float:
    """Constrainedness (Gent, Prosser and Walsh, 1999). Near 1, a problem is hardest."""
    return (variables - 1) / 2 * density * log(1 / max(1 - tightness, 1e-9), domain_size)


def examples(trace: NDArray[Any], solution: NDArray[np.int64]) -> Iterator[Example]:
    """`solution` has the value of each of the network's variables."""
    has_failed: set[int] = set()  # the variables that were tried in vain at the present depth
    for decision in trace:
        variable, is_correct = int(decision["variable"]), not decision["digression"]
        # A backjump also undoes decisions that were right.
        if not is_correct and decision["value_choices"] and decision["value"] == solution[variable]:
            continue
        if variable not in has_failed:
            yield _example(decision, is_of_value=False, initial_choices=len(solution))
        if decision["value_choices"]:
            yield _example(decision, is_of_value=True, initial_choices=int(decision["root_values"]))
        has_failed = set() if is_correct else has_failed | {variable}


def _example(decision: Any, *, is_of_value: bool, initial_choices: int) -> Example:
    is_asked = is_of_value == JUDGES_VALUES
    return Example(
        is_correct=not decision["digression"],
        is_of_value=is_of_value,
        support=np.where(is_asked, decision["support"].astype(float), nan),
        is_top=is_asked & decision["is_top"],
        depth=int(decision["depth"]),
        choices=int(decision["value_choices" if is_of_value else "variable_choices"]),
        initial_choices=initial_choices,
        kappa=_kappa_at(decision),
        digression=int(decision["digression"]),
    )


def _kappa_at(decision: Any) -> float:
    count = int(decision["open_variables"])
    if count < 2:
        return nan
    if decision["domain_size"] == 1:  # under d-way: all that is left is to assign the values
        return 0
    density = int(decision["relations"]) / (count * (count - 1) / 2)
    return kappa(count, float(decision["domain_size"]), density, float(decision["tightness"]))
