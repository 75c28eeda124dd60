"""What each arm is for, as far as a lineup has to know."""

from enum import Flag, auto

from fzn_adaptive.options import HEURISTICS, NEIGHBOURHOODS, SMALL_MODELS


class Role(Flag):
    TREE = auto()  # a variable order, which can both find a first solution and prove the last
    OPTIMIZING = auto()  # it needs an objective
    IMPROVING = auto()  # it searches near the incumbent
    RELAXED = auto()  # it needs the linear relaxation
    DEFERRED = auto()  # it works outside the engine, and joins late
    SCHEDULING = auto()  # it needs a cumulative or a disjunctive


_NEIGHBOURHOOD = Role.OPTIMIZING | Role.IMPROVING

ROLES = {
    **dict.fromkeys([*HEURISTICS, "guided", "advisors"], Role.TREE),
    **dict.fromkeys([*NEIGHBOURHOODS, "relax"], _NEIGHBOURHOOD),
    "lns-rins": _NEIGHBOURHOOD | Role.RELAXED,
    **dict.fromkeys([*SMALL_MODELS, "multistart"], _NEIGHBOURHOOD | Role.DEFERRED),
    **dict.fromkeys(["probing", "core"], Role.OPTIMIZING),
    "relaxation": Role.RELAXED,
    "local": Role.IMPROVING | Role.DEFERRED,
    "orders": Role.SCHEDULING,
    "cubes": Role(0),
}
