import re

import pytest

from fzn_adaptive import InputError, solve
from fzn_adaptive.search.session import Solution
from fzn_adaptive.search.team import Team
from support.command import parse_answer, subset_sum
from support.minizinc import COMPILERS, driver_of, minizinc, write_configuration

CLIMB = """
var 0..100: x :: output_var;
solve :: int_search([x], input_order, indomain_min, complete) maximize x;
"""


@pytest.mark.parametrize(
    ("flags", "status", "objective"),
    [
        (["--absolute-gap", "10"], "satisfied", 90),
        (["--absolute-gap", "10.9"], "satisfied", 90),
        (["--relative-gap", "0.25"], "satisfied", 80),
        (["--relative-gap", "0.25", "--absolute-gap", "30"], "satisfied", 70),
        (["--absolute-gap", "0", "--relative-gap", "0"], "optimal", 100),
    ],
)
def test_the_search_stops_at_the_first_solution_within_the_gap(flags, status, objective):
    result = solve(CLIMB, ["--no-simplify", "--consistency", "plain", *flags])
    assert (result.status, result.objective, result.bound) == (status, objective, 100)


@pytest.mark.parametrize("flags", [[], ["-p", "2"], ["--heuristic", "local"]])
def test_a_gap_ends_a_search_that_would_not_end(flags):
    result = solve(subset_sum(60), ["--absolute-gap", str(10**14), *flags])
    assert result.status == "satisfied"
    assert 0 < result.objective - result.bound <= 10**14


def test_a_late_solution_that_meets_the_bound_is_optimal(monkeypatch):
    """As from a thread that finds it while the search is being stopped."""

    def announced(team):
        values = team.sessions[0].incumbent.copy()
        values[team.sessions[0].model.objective] = 100
        return Solution(values, 100, "annotation")

    monkeypatch.setattr(Team, "announced", property(announced))
    result = solve(CLIMB, ["--no-simplify", "--consistency", "plain", "--absolute-gap", "10"])
    assert (result.status, result.objective) == ("optimal", 100)


@pytest.mark.parametrize("gap", ["-1", "nan", "inf", "1%", ""])
def test_a_bad_gap_is_refused(gap):
    with pytest.raises(InputError, match="--relative-gap needs a number, 0 or more"):
        solve(CLIMB, ["--relative-gap", gap])


def test_a_gap_without_an_objective_gets_a_warning():
    with pytest.warns(UserWarning, match="--absolute-gap has no effect"):
        solve("var 1..2: x; solve satisfy;", ["--absolute-gap", "1"])


@pytest.mark.parametrize("compiler", COMPILERS)
def test_each_solution_comes_with_a_bound_through_minizinc(tmp_path, compiler):
    path = tmp_path / "model.mzn"
    path.write_text(CLIMB.replace(" :: output_var", ""))
    flags = "-a", "-s", "--relative-gap", "30", "--no-simplify", "--consistency", "plain"
    solver = write_configuration(tmp_path)
    output = minizinc("--solver", solver, *flags, path, driver=driver_of(compiler))
    answer = parse_answer(output, "", 0)
    assert (answer.values("x"), answer.status) == ([0, 1, 2, 3, 4], None)
    for value, block in enumerate(output.split("----------\n")[:-1]):
        assert re.findall(r"objective(?:Bound)?=(\d+)", block) == [str(value), "100"]
