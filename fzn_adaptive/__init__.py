"""A MiniZinc solver that tunes itself while it solves. docs/python.md describes these names.

They are the whole public interface. They load on first use, so that the command starts quickly.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_adaptive.api import Result, Solution, explain, load, minizinc_solver, solutions, solve
    from fzn_adaptive.errors import InputError
    from fzn_adaptive.explanation.result import Explanation
    from fzn_adaptive.selectors.bandits import Policy
    from fzn_adaptive.selectors.rewards import Play, Reward

__version__ = "0.2.0"
__all__ = [
    "Explanation",
    "InputError",
    "Play",
    "Policy",
    "Result",
    "Reward",
    "Solution",
    "explain",
    "load",
    "minizinc_solver",
    "solutions",
    "solve",
]

_HOMES = {
    "Explanation": "explanation.result",
    "InputError": "errors",
    "Play": "selectors.rewards",
    "Policy": "selectors.bandits",
    "Reward": "selectors.rewards",
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'fzn_adaptive' has no attribute '{name}'")
    from importlib import import_module

    return getattr(import_module(f"fzn_adaptive.{_HOMES.get(name, 'api')}"), name)
