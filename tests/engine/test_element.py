import pytest

from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.driver import check_constraint


def switch_to(strength):
    def prepare(solver):
        for switch in solver.engine.switches():
            solver.engine.set_strength(switch.propagator, strength)

    return prepare


@pytest.mark.parametrize("strength", ["bounds", "domain"])
def test_variable_element_value_by_value(strength):
    def build(case):
        items = case.ints(case.number(1, 4), size=3)
        case.post("array_var_int_element", case.int(0, 5), items, case.int(), annotation="domain")

    check_constraint(
        build, cases=90, domain_consistent=strength == "domain", prepare=switch_to(strength)
    )


def test_variable_element_on_bounds():
    def build(case):
        items = case.ints(6, size=2)
        case.post(
            "array_var_int_element", case.int(0, 7, 7), items, case.int(), annotation="bounds"
        )

    check_constraint(build)


def test_boolean_element():
    def build(case):
        items = case.bools(4)
        case.post("array_var_bool_element", case.int(0, 5), items, case.bool(), annotation="domain")

    check_constraint(build, domain_consistent=True)


@pytest.mark.parametrize("strength", ["", "bounds", "domain"])
def test_constant_matrix(strength):
    def build(case):
        height, width = case.number(1, 5), case.number(1, 5)
        cells = case.numbers(height * width, -6, 6)
        indices = case.ints(2, 0, 5, size=6)
        result = case.int(-7, 7, size=13)
        case.post("adaptive_element_2d", *indices, width, cells, result, annotation=strength)

    check_constraint(build, cases=100, domain_consistent=strength == "domain")


def test_matrix_of_far_values():
    def build(case):
        result = case.new("int", [-(2**62), -(2**59), 0, 7, 2**59])
        cells = [case.random.choice(result.values[case.chance(0.95) :]) for _ in range(9)]
        case.post("adaptive_element_2d", *case.ints(2, 1, 3), 3, cells, result)

    check_constraint(build, cases=30)


def test_matrix_of_variables_and_of_any_shape():
    def build(case):
        cells = case.ints(case.number(0, 5), -1, 2, size=2)
        width = case.random.choice([0, 1, 2, 2, 2, 3, 2**40])
        case.post("adaptive_element_2d", *case.ints(2, 0, 3), width, cells, case.int(-1, 2))

    check_constraint(build)


def test_constant_element_in_a_model_with_many_clauses():
    """There it does without a literal per result."""
    filler = [f"var 1..400: i{k}; var 0..400: r{k};" for k in range(510)]
    posts = [f"constraint array_int_element(i{k}, many, r{k});" for k in range(510)]
    text = "\n".join(
        [
            f"array [1..400] of int: many = {[7 * i % 400 for i in range(400)]};",
            *filler,
            "var 0..6: i :: output_var; var -3..8: r :: output_var;",
            *posts,
            "constraint array_int_element(i, [7, -2, 9, 7, 0], r);",
            "solve satisfy;",
        ]
    )
    solver = Solver(read_text(text), Options())
    assert solver.engine.statistics.propagators > 0
    terms = [output.terms[0] for output in solver.model.outputs]
    found = [tuple(step.values[terms]) for step in solver.steps() if step]
    assert sorted(found) == [(1, 7), (2, -2), (4, 7), (5, 0)]
