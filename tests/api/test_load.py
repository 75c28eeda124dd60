"""Solving again and again under assumptions, against brute force."""

import random
from itertools import product

import pytest

from fzn_adaptive import InputError, load
from fzn_adaptive.api import loaded
from support.command import pigeons

VALUES = range(4)
GRID = """var 1..4: a; var 1..4: b; var 1..4: c; var 1..4: d; var bool: on :: output_var;
var set of 1..2: s :: output_var;
array [1..4] of var int: grid :: output_array([0..1, 1..2]) = [a, b, c, d];
constraint adaptive_all_different([a, b, c, d], {}); solve satisfy;"""


def random_model(chance, goal):
    """Its text, and the objective of each solution."""
    rows = [
        (
            [chance.randint(-3, 3) for _ in range(5)],
            chance.choice(["le", "ne"]),
            chance.randint(0, 6),
        )
        for _ in range(5)
    ]
    costs, xs = [chance.randint(-9, 9) for _ in range(5)], "x0, x1, x2, x3, x4"
    text = "".join(f"var 0..3: x{i} :: output_var;" for i in range(5)) + "var -999..999: cost;"
    text += "".join(f"constraint int_lin_{kind}({a}, [{xs}], {b});" for a, kind, b in rows)
    text += f"constraint int_lin_eq({[*costs, -1]}, [{xs}, cost], 0);"
    text += "solve satisfy;" if goal == "satisfy" else f"solve {goal} cost;"

    def total(weights, point):
        return sum(a * x for a, x in zip(weights, point, strict=True))

    return text, {
        point: total(costs, point)
        for point in product(VALUES, repeat=5)
        if all(total(a, point) <= b if k == "le" else total(a, point) != b for a, k, b in rows)
    }


def admitted(points, assume):
    return [p for p in points if all(p[int(name[1])] in span for name, span in assume.items())]


@pytest.mark.parametrize("ticks", [loaded.STANDING_TICKS, 150, 0])
@pytest.mark.parametrize("goal", ["satisfy", "minimize", "maximize"])
def test_answers_and_cores_agree_with_brute_force(monkeypatch, goal, ticks):
    is_patient = ticks == loaded.STANDING_TICKS
    monkeypatch.setattr(loaded, "STANDING_TICKS", ticks)
    statuses = set()
    for seed in range(12):
        chance = random.Random(seed)
        text, points = random_model(chance, goal)
        model = load(text)
        for _ in range(12):
            lows = {f"x{i}": chance.randint(-1, 3) for i in range(5) if chance.random() < 0.5}
            assume = {name: range(low, low + chance.randint(1, 3)) for name, low in lows.items()}
            result = model.solve(assume, {"x0": chance.randint(-2, 5)})
            statuses.add(result.status)
            if fitting := admitted(points, assume):
                assert tuple(result.solutions[0].values()) in fitting
                best = (min if goal == "minimize" else max)(points[point] for point in fitting)
                expected = ("satisfied", None) if goal == "satisfy" else ("optimal", best)
                assert (result.status, result.objective, result.core) == (*expected, None)
                continue
            core = {name: assume[name] for name in result.core}
            assert (result.status, admitted(points, core)) == ("unsatisfiable", [])
            for spared in core if is_patient else ():
                assert admitted(points, {name: core[name] for name in core if name != spared})
    assert len(statuses) == 2


def guarded_pigeons(holes):
    xs = [f"x{i}" for i in range(holes + 1)]
    text = "var 1..99: last :: output_var;" + "".join(f"var 1..99: {x};" for x in xs)
    text += "".join(f"constraint int_le({x}, last);" for x in xs)
    pairs = ((x, y) for x in xs for y in xs if x < y)
    return text + "".join(f"constraint int_ne({x}, {y});" for x, y in pairs) + "solve satisfy;"


@pytest.mark.parametrize("ticks", [loaded.STANDING_TICKS, 0])
def test_what_was_learned_is_kept(monkeypatch, ticks):
    monkeypatch.setattr(loaded, "STANDING_TICKS", ticks)
    model = load(guarded_pigeons(6), ["--no-simplify"])
    first, between, again = (model.solve({"last": last}) for last in (6, 7, 6))
    assert (first.core, between.status, again.core) == (["last"], "satisfied", ["last"])
    assert first.statistics["failures"] > 100 > 20 * again.statistics["failures"]


@pytest.mark.parametrize("ticks", [loaded.STANDING_TICKS, 0])
def test_hints_are_followed_and_a_solution_is_a_hint(monkeypatch, ticks):
    monkeypatch.setattr(loaded, "STANDING_TICKS", ticks)
    model = load(GRID, ["--heuristic", "guided", "--no-simplify"])
    for grid in ([[4, 2], [3, 1]], [[2, 3], [1, 4]]):
        (solution,) = model.solve(hints={"grid": grid, "on": True, "s": {1}}).solutions
        assert (solution["grid"], solution["on"]) == (grid, True)


def test_items_are_named_by_their_indices():
    model = load(GRID)
    assert model.solve({"grid[1, 2]": 1, "grid": [[2, None], [3, None]]}).solutions[0]["grid"] == [
        [2, 4],
        [3, 1],
    ]
    result = model.solve({"grid": [[2, 3], None], "grid[1,1]": 3, "on": False})
    assert result.core == ["grid[0,2]", "grid[1,1]"]


def test_a_model_without_solutions_has_an_empty_core():
    model = load("var 1..3: y :: output_var;" + pigeons(4, 3) + "solve satisfy;")
    assert [model.solve({"y": y}).core for y in (1, 2)] == [[], []]


def test_a_time_limit_leaves_the_model_usable():
    model = load(guarded_pigeons(30), ["--no-simplify"])
    assert model.solve({"last": 30}, time_limit=0).status == "unknown"
    assert model.solve({"last": 31}).status == "satisfied"


def test_a_model_with_floats():
    text = """var 0..9: n :: output_var; var 0.0..9.0: m; var 0.0..99.0: price :: output_var;
    constraint int2float(n, m); constraint float_lin_eq([1.5, -1.0], [m, price], 0.0);
    solve maximize price;"""
    model = load(text)
    result = model.solve({"n": range(4)}, {"price": 1.5})
    assert (result.objective, result.solutions) == (4.5, [{"n": 3, "price": 4.5}])
    assert model.solve({"n": 10}).core == ["n"]
    with pytest.raises(InputError, match="only integers and Booleans"):
        model.solve({"price": 3})


def test_an_objective_without_a_bound():
    model = load("var int: x :: output_var; solve maximize x;")
    assert model.solve({"x": range(-(2**70), 8)}).objective == 7
    assert model.solve().status == "unbounded"


@pytest.mark.parametrize(
    ("assume", "message"),
    [
        ({"grd": 1}, "no output variable grd; did you mean grid"),
        ({"grid[2,1]": 1}, r"grid is indexed by 0\.\.1, 1\.\.2"),
        ({"on[1]": 1}, "on is not an array"),
        ({"grid": [[1, 2], [3]]}, r"grid\[1\] needs a list of 2 values"),
        ({"on": "yes"}, "on takes an integer, a Boolean or a range"),
        ({"on": 2**64}, "does not fit in 64 bits"),
        ({"s": {1}}, "only integers and Booleans"),
        (["on"], "dictionaries"),
    ],
)
def test_a_bad_assumption_is_named(assume, message):
    with pytest.raises(InputError, match=message):
        load(GRID).solve(assume)


def test_flags_for_many_solutions_are_refused():
    with pytest.raises(InputError, match="-a, -i and -n"):
        load(GRID, ["-a"])
