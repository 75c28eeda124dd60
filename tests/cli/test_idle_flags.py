"""A flag that can have no effect gets one line. Any other gets none."""

import re

import pytest

from fzn_adaptive import solve as solve_here
from fzn_adaptive.cli.flags import parse_words
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.search.solver import Solver
from support.configurations import PROFILE

X, SEARCH = "var 1..3: x :: output_var;", "int_search([x], input_order, indomain_min, complete)"
FREE, SATISFY = f"{X} solve maximize x;", f"{X} solve satisfy;"
FOLLOWED = f"{X} solve :: {SEARCH} maximize x;"
RESTARTING = f"{X} solve :: {SEARCH} :: restart_luby(5) maximize x;"
RELAXED = f"{X} solve :: {SEARCH} :: relax_and_reconstruct([x], 50) maximize x;"


@pytest.mark.parametrize(
    ("model", "flags", "idle"),
    [
        (FOLLOWED, "--bandit ucb", ["--bandit"]),
        (FOLLOWED, "--policy OWN --reward OWN", ["--policy", "--reward"]),
        (FOLLOWED, "--bandit epsilon -f", []),
        (FOLLOWED, "--bandit epsilon -p 2", []),
        (RELAXED, "--bandit epsilon --restart-scale 5", []),
        (FREE, "--bandit epsilon -f -i -a -r 3", []),
        (FREE, "--bandit epsilon --heuristic dom -p 2", ["--bandit"]),
        (FREE, "--bandit epsilon --heuristic core", []),
        (FREE, "--bandit epsilon --policy OWN --reward OWN", ["--bandit"]),
        (FREE, "--bandit round-robin --reward OWN", ["--reward"]),
        (FOLLOWED, "--restart-scale 5", ["--restart-scale"]),
        (FOLLOWED, "--restart-scale 5 --restart luby", []),
        (RESTARTING, "--restart-scale 5", []),
        (FREE, "--restart-scale 5 --restart none", ["--restart-scale"]),
        (FREE, "--consistency-policy keen", ["--consistency-policy"]),
        (FREE, "--consistency ac --consistency-reward time", ["--consistency-reward"]),
        (FREE, "--consistency ac,sac --consistency-policy keen --consistency-reward time", []),
        (
            FREE,
            "--consistency ac,sac --consistency-policy random --consistency-reward time",
            ["--consistency-reward"],
        ),
        (FREE, "--profile PROFILE --heuristic dom", ["--profile"]),
        (FREE, "--profile PROFILE --heuristic dom,cos", []),
        (FREE, "--profile PROFILE --heuristic advisors", []),
        (FREE, "--profile PROFILE --heuristic dom --consistency auto", []),
        (SATISFY, "--heuristic dom,core,lns-cost", ["--heuristic core,lns-cost"]),
        (FREE, "--heuristic annotation", ["--heuristic annotation"]),
        (SATISFY, "-i", ["-i"]),
        (SATISFY, "-i -a", []),
        (FREE, "--heuristic dom --heuristic cos -r 1 -r 1", ["an earlier --heuristic"]),
    ],
)
def test_idle_flags(tmp_path, model, flags, idle):
    (tmp_path / "own.py").write_text("def Own(*arms): pass")
    meanings = {"OWN": f"{tmp_path}/own.py:Own", "PROFILE": PROFILE}
    options, _ = parse_words([meanings.get(word, word) for word in flags.split()])
    warnings = "\n".join(Solver(read_text(model), options).session.warnings)
    assert re.findall("warning: (.*) has no effect, as ", warnings) == idle


def test_the_command_warns_once_and_solves(solve):
    answer = solve(FOLLOWED, "--bandit", "epsilon")
    assert answer.values("x") == [3]
    assert answer.errors == (
        "fzn-adaptive: warning: --bandit has no effect, as the model's own search is followed; "
        "add -f to let the solver choose\n"
    )


def test_python_warns_of_a_reward_that_decides_nothing():
    with pytest.warns(UserWarning, match="--reward has no effect"):
        assert solve_here(FOLLOWED, reward=lambda play: 0).objective == 3
