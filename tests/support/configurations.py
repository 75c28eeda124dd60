"""The option sets that every random model is solved with."""

from pathlib import Path

from fzn_adaptive.options import ARMS, HEURISTICS, LEVELS

# As format version 1 was first written. Every release must go on reading this file.
PROFILE = str(Path(__file__).with_name("profile_version_1.json"))
PROFILE_2 = str(Path(__file__).with_name("profile_version_2.json"))  # and so for version 2

_SEARCHES = [
    {},
    {"no_simplify": True},
    *({"free_search": True, "bandit": bandit, "restart_scale": 1} for bandit in ("ucb", "epsilon")),
    # Local search alone never completes; tests/local has its tests.
    *({"heuristics": (arm,), "restart_scale": 2} for arm in ARMS if arm != "local"),
    *(
        {"heuristics": HEURISTICS, "bandit": bandit, "restart": restart, "restart_scale": 1}
        for bandit, restart in [
            ("ucb", "luby"),
            ("epsilon", "luby"),
            ("random", "geometric"),
            ("round-robin", "luby"),
        ]
    ),
    {"heuristics": ARMS, "bandit": "random", "restart_scale": 1},
    {"heuristics": ("dom-wdeg",), "restart": "none"},
    {"profile": PROFILE, "restart_scale": 1},
    {"profile": PROFILE, "heuristics": ("advisors",), "restart_scale": 2},
    {"profile": PROFILE_2, "restart_scale": 1},
    {"threads": 2, "restart_scale": 1},
    {"threads": 4, "free_search": True, "restart_scale": 1},
    *({"consistency": (level,)} for level in LEVELS if level != "plain"),
    {"consistency": ("ac", "maxrpc", "poac"), "consistency_reward": "time"},
    {"consistency": ("ac", "maxrpc", "poac"), "consistency_policy": "keen"},
    {"consistency": LEVELS, "consistency_policy": "random", "heuristics": ARMS, "restart_scale": 1},
]

_D_WAY_SEARCHES = [
    {},
    {"heuristics": HEURISTICS, "bandit": "random", "restart_scale": 1, "no_simplify": True},
    {"heuristics": ARMS, "bandit": "random", "restart_scale": 1},
    {"profile": PROFILE, "heuristics": ("advisors",), "restart_scale": 2},
    {"threads": 2, "free_search": True, "restart_scale": 1},
    {"heuristics": ("dom-deg",), "consistency": LEVELS, "consistency_policy": "random"},
]

CONFIGURATIONS = [
    *({"no_learning": flag, **search} for flag in (False, True) for search in _SEARCHES),
    *({"no_learning": True, "branching": "d-way", **search} for search in _D_WAY_SEARCHES),
]


def describe(configuration):
    return str(configuration).replace(PROFILE, "profile").replace(PROFILE_2, "profile 2")
