"""Solving from Python: through the `minizinc` package, or on FlatZinc in this process."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from fzn_adaptive import registration
from fzn_adaptive.api.arguments import FlatZinc, TimeLimit, read_request, seconds
from fzn_adaptive.api.results import Result, Solution
from fzn_adaptive.api.run import Run, Solutions
from fzn_adaptive.options import Options

if TYPE_CHECKING:
    import minizinc
    from fzn_adaptive.api.loaded import LoadedModel
    from fzn_adaptive.explanation.result import Explanation
    from fzn_adaptive.search.bandit import PolicyFactory
    from fzn_adaptive.selectors.rewards import Reward

__all__ = ["Result", "Solution", "explain", "load", "minizinc_solver", "solutions", "solve"]


def minizinc_solver() -> minizinc.Solver:
    """This installation, for `minizinc.Instance`. It need not be registered."""
    import minizinc

    fields = json.loads(registration.unregistered_configuration())
    fields["extraFlags"] = [tuple(flag) for flag in fields["extraFlags"]]
    return minizinc.Solver(**fields)


def solve(
    flatzinc: FlatZinc,
    flags: Sequence[str] = (),
    *,
    time_limit: TimeLimit = None,
    policy: PolicyFactory | None = None,
    reward: Reward | None = None,
) -> Result:
    """Solves FlatZinc text, or the file at a path.

    `flags` are those of the command line, and a number as `time_limit` is in seconds. `policy` is
    called with the names of the arms. Raises InputError for a bad model, flag or profile.
    """
    return Run(read_request(flatzinc, flags, time_limit, policy, reward)).finish()


def solutions(
    flatzinc: FlatZinc,
    flags: Sequence[str] = (),
    *,
    time_limit: TimeLimit = None,
    policy: PolicyFactory | None = None,
    reward: Reward | None = None,
) -> Solutions:
    """As `solve`, but yields each solution as it is found. Leaving the loop stops the search."""
    return Solutions(Run(read_request(flatzinc, flags, time_limit, policy, reward)))


def load(
    flatzinc: FlatZinc,
    flags: Sequence[str] = (),
    *,
    policy: PolicyFactory | None = None,
    reward: Reward | None = None,
) -> LoadedModel:
    """Reads a model once, for many calls of its `solve`."""
    from fzn_adaptive.api.loaded import LoadedModel

    return LoadedModel(read_request(flatzinc, flags, None, policy, reward))


def explain(
    model: str | os.PathLike[str],
    *data: str | os.PathLike[str],
    better_than: float | None = None,
    time_limit: TimeLimit = None,
    minizinc: str = "minizinc",
) -> Explanation:
    """Says why the MiniZinc model in these files has no solution, as `fzn-adaptive explain` does.

    Raises InputError for a file that is missing or does not compile.
    """
    from fzn_adaptive.explanation.explainer import Explainer

    explainer = Explainer([Path(file) for file in (model, *data)], better_than, minizinc)
    explainer.run(seconds(time_limit, Options()))
    return explainer.state.explanation()
