"""The objectives of a goal_hierarchy annotation."""

from typing import NamedTuple

import numpy as np

from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.model import BOOL, FALSE_TERM, INT, Annotation, Argument, Model

_MINIMIZING = ("min_goal", "int_min_goal", "float_min_goal")
_MAXIMIZING = ("max_goal", "int_max_goal", "float_max_goal", "sat_goal")


class Goal(NamedTuple):
    term: int
    sense: str  # "minimize" or "maximize"


def read_goals(model: Model) -> list[Goal]:
    """The most important first, which is the solve item's own. Empty without a hierarchy."""
    hierarchies = [a for a in model.annotations if a.name == "goal_hierarchy"]
    match hierarchies:
        case [] | [Annotation(_, (np.ndarray(size=0),))]:
            return []
        case [Annotation(_, (list() as parts,))]:
            own = [] if model.objective is None else [Goal(model.objective, model.goal)]
            goals = own + [goal for part in parts if (goal := _goal(model, part))]
            return goals or [Goal(FALSE_TERM, "minimize")]
        case [_]:
            raise _error(model, "goal_hierarchy takes one list of goals")
    raise _error(model, "there is more than one goal_hierarchy")


def _goal(model: Model, part: Argument) -> Goal | None:
    """None for a constant."""
    if not (isinstance(part, Annotation) and part.name in _MINIMIZING + _MAXIMIZING):
        raise _error(model, "a goal is one of " + ", ".join(_MINIMIZING + _MAXIMIZING))
    match part.args:
        case (int() | float(),):
            return None
        case (np.ndarray(size=1) as terms,) if model.kind[terms[0]] in (BOOL, INT):
            return Goal(int(terms[0]), "minimize" if part.name in _MINIMIZING else "maximize")
        case (Annotation(name, ()),):
            raise _error(model, f"unknown identifier '{name}'")
    raise _error(model, f"{part.name} takes one integer or Boolean variable")


def _error(model: Model, cause: str) -> InputError:
    return InputError(f"{model.name}:{model.solve_line}: {cause}")
