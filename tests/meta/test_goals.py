import random
from itertools import product

import pytest

from fzn_adaptive import InputError, solve
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.command import COMPLETE, parse_answer
from support.minizinc import COMPILERS, driver_of, minizinc, write_configuration

SIGNS = {"int_min_goal": 1, "min_goal": 1, "int_max_goal": -1, "max_goal": -1}


def test_a_warning_from_a_later_goal_reaches_the_user():
    text = "var 0..3: x; var 0..3: y; solve :: goal_hierarchy([min_goal(x), max_goal(y)]) satisfy;"
    solver = Solver(read_text(text), Options())
    solver.prepare_helper = lambda helper: helper.session.warnings.append("a worker has left")
    list(solver.steps())
    assert solver.session.warnings == ["a worker has left"]


@pytest.mark.parametrize("flags", [(), ("-p", "2"), ("--no-learning",), ("--no-simplify",)])
def test_the_last_solution_is_the_lexicographic_best(flags):
    for seed in range(25):
        rng = random.Random(seed)
        rows = [([rng.randint(-3, 3) for _ in range(4)], rng.randint(-3, 6)) for _ in range(3)]
        goals = [(rng.choice(list(SIGNS)), rng.randrange(4)) for _ in range(rng.randint(1, 4))]
        lines = [f"var 0..3: x{i} :: output_var;" for i in range(4)]
        lines += [f"constraint int_lin_le({w}, [x0, x1, x2, x3], {b});" for w, b in rows]
        listed = ", ".join(f"{kind}(x{i})" for kind, i in goals)
        lines += [f"solve :: goal_hierarchy([min_goal(3), {listed}]) satisfy;"]
        result = solve("\n".join(lines), ["-a", *flags])

        def key(x, goals=goals):
            return tuple(SIGNS[kind] * x[i] for kind, i in goals)

        points = product(range(4), repeat=4)
        keys = [key(x) for x in points if all(sum(map(int.__mul__, w, x)) <= b for w, b in rows)]
        found = [key(list(solution.values())) for solution in result.solutions]
        assert result.status == ("optimal" if keys else "unsatisfiable")
        assert found == sorted(set(found), reverse=True)
        assert found[-1:] == sorted(keys)[:1]


TWO = "var 0..5: x :: output_var; var int: y :: output_var; constraint int_le(x, y);"


def test_the_objective_comes_before_the_goals():
    result = solve(TWO + "solve :: goal_hierarchy([min_goal(y)]) maximize x;")
    assert (result.status, result.solutions, result.objective) == ("optimal", [{"x": 5, "y": 5}], 5)


def test_a_later_goal_may_be_unbounded():
    result = solve(TWO + "solve :: goal_hierarchy([max_goal(x), max_goal(y)]) satisfy;")
    assert (result.status, result.solutions[0]["x"]) == ("unbounded", 5)


@pytest.mark.parametrize(
    ("annotation", "cause"),
    [
        ("goal_hierarchy([best(x)])", "a goal is one of min_goal"),
        ("goal_hierarchy([min_goal(z)])", "unknown identifier 'z'"),
        ("goal_hierarchy([min_goal(1..3)])", "min_goal takes one"),
        ("goal_hierarchy(x)", "goal_hierarchy takes one list"),
        ("goal_hierarchy([]) :: goal_hierarchy([])", "more than one"),
    ],
)
def test_bad_hierarchies_are_refused(annotation, cause):
    with pytest.raises(InputError, match=cause):
        solve(f"{TWO} solve :: {annotation} satisfy;")


def test_a_gap_applies_to_each_goal_and_claims_nothing():
    text = """
        var 0..100: x :: output_var; var 0..100: y :: output_var;
        solve :: goal_hierarchy([max_goal(x), max_goal(y)])
              :: int_search([x, y], input_order, indomain_min, complete) satisfy;
    """
    result = solve(text, ["--no-simplify", "--consistency", "plain", "--absolute-gap", "10"])
    assert (result.status, result.solutions) == ("satisfied", [{"x": 90, "y": 90}])


@pytest.mark.parametrize("compiler", COMPILERS)
def test_through_minizinc(tmp_path, compiler):
    path = tmp_path / "model.mzn"
    path.write_text(
        'include "experimental.mzn"; var 0..9: x; var 0..9: y; constraint x + y <= 12;'
        "solve :: goal_hierarchy([sat_goal(y > 4), int_max_goal(x), min_goal(x - y)]) satisfy;"
    )
    output = minizinc("--solver", write_configuration(tmp_path), path, driver=driver_of(compiler))
    answer = parse_answer(output, "", 0)
    assert (answer.solutions, answer.status) == ([{"x": "7", "y": "5"}], COMPLETE)
