"""The levels act on models as people write them."""

import re

import pytest

from support.minizinc import minizinc, write_configuration

EDGES = ["x[i] != x[j]", "abs(x[i] - x[j]) > 0"]


def run(folder, model, *flags):
    path = folder / "model.mzn"
    path.write_text(model)
    solver = write_configuration(folder)
    output = minizinc("--solver", solver, "-s", "--no-learning", "--no-simplify", *flags, path)
    return output, dict(re.findall(r"mzn-stat: (\w+)=(\d+)\n", output))


@pytest.mark.parametrize("edge", EDGES)
@pytest.mark.parametrize(
    ("length", "enough", "weaker"), [(3, "maxrpc", "ac"), (5, "poac", "maxrpc")]
)
def test_an_odd_cycle_with_two_colours(tmp_path, edge, length, enough, weaker):
    model = f"""array[1..{length}] of var 1..2: x;
        constraint forall(i in 1..{length})(let {{ int: j = i mod {length} + 1; }} in {edge});"""
    for level in (enough, weaker):
        output, counts = run(tmp_path, model, "--consistency", level)
        assert "=====UNSATISFIABLE=====" in output
        assert (counts["nodes"] == "0") == (level == enough)


@pytest.mark.parametrize(
    "constraint",
    [
        "abs(x - y) = 4",
        "x + 4 = y \\/ y + 4 = x",
        "(x - y) * (x - y) = 16",
        "(x + 8 - y) mod 8 = 4",
        "max(x, y) - min(x, y) = 4",
        "array2d(1..6, 1..6, [abs(i - j) = 4 | i, j in 1..6])[x, y]",
        "if x < y then y - x else x - y endif = 4",
    ],
)
def test_a_relation_is_recovered_however_it_is_written(tmp_path, constraint):
    """3 and 4 have no support. With them gone, 1, 2, 5 and 6 take three decisions and no more."""
    model = f"""var 1..6: x; var 1..6: y; constraint {constraint};
        solve :: int_search([x, y], input_order, indomain_min) satisfy;"""
    output, counts = run(tmp_path, model, "--consistency", "ac", "-a")
    assert (output.count("----------"), counts["nodes"], counts["relations"]) == (4, "3", "1")


def test_all_different_counts_as_a_clique(tmp_path):
    model = """include "globals.mzn"; array[1..4] of var {1, 3, 5, 7}: x;
        constraint all_different([x[i] + i * 2 | i in 1..4]);"""
    assert run(tmp_path, model, "--consistency", "maxrpc")[1]["relations"] == "6"
