import random

import pytest

from support.command import UNSATISFIABLE, expiring, pigeons, subset_sum

PLAIN = "--no-learning", "--no-simplify"


def test_statistics_count_each_level(solve):
    answer = solve(
        pigeons(6, 5) + "solve satisfy;", *PLAIN, "-s", "--consistency", "ac,maxrpc,poac"
    )
    assert answer.status == UNSATISFIABLE
    for level in ("Ac", "Maxrpc", "Poac"):
        for count in ("nodes", "calls", "removals", "ticks"):
            assert int(answer.statistics[count + level]) > 0
    shares = [int(answer.statistics[f"nodes{level}"]) for level in ("Ac", "Maxrpc", "Poac")]
    assert sum(shares) == int(answer.statistics["nodes"])


def test_probing_says_what_it_chose(solve):
    answer = solve(pigeons(7, 6) + "solve satisfy;", *PLAIN, "-v", "--consistency", "lpp")
    assert answer.status == UNSATISFIABLE
    assert all(f"{name} cluster: " in answer.errors for name in ("low", "mid", "high"))
    assert "probing chose: " in answer.errors
    assert " relations at " in answer.errors


def test_a_network_too_large_for_matrices_falls_back_with_a_note(solve):
    names = [f"x{i}" for i in range(200)]
    model = "".join(f"var 1..1000: {name} :: output_var;\n" for name in names)
    model += f"constraint adaptive_all_different([{', '.join(names)}], {{}}); solve satisfy;"
    answer = solve(model, "--consistency", "maxrpc", "--memory-limit", 400)
    assert "too large for bit matrices" in answer.errors
    assert len(answer.solutions) == 1


def test_wide_variables_are_left_out_with_a_note(solve):
    model = "var 1..100000: x :: output_var; var 1..3: y; constraint int_lt(y, x); solve satisfy;"
    answer = solve(model, "--consistency", "poac", "--no-simplify")
    assert "1 of the variables have too many values" in answer.errors
    assert answer.values("x") == [2]


def test_exploring_stays_below_a_tenth(solve):
    command = expiring("ticks > 10**8")
    flags = "--no-simplify", "-s", "--heuristic", "guided,vsids", "--consistency", "auto"
    answer = solve(subset_sum(60), *flags, command=command)
    assert 0 < int(answer.statistics["ticksExploring"]) < int(answer.statistics["ticks"]) / 10


def test_probing_raises_a_global_that_earns_it(solve):
    """Even and odd values, so that Hall sets are never intervals."""
    chance, items = random.Random(1), []
    for i in range(40):
        values = chance.sample(range(i % 2, 42, 2), 5)
        items.append(f"var {{{', '.join(map(str, values))}}}: x{i};")
    names = ", ".join(f"x{i}" for i in range(40))
    model = "\n".join(
        [*items, f"constraint adaptive_all_different([{names}], {{}}); solve satisfy;"]
    )
    assert "1 all different at domain" in solve(model, "-v", "--consistency", "lpp").errors


@pytest.mark.parametrize("levels", ["auto,ac", "strong", ""])
def test_a_bad_level_is_named(solve, levels):
    assert "--consistency needs auto, or names out of" in solve("", "--consistency", levels).errors
