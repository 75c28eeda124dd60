import pytest

from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.driver import check_constraint


def test_lex():
    def build(case):
        xs, ys = (case.ints(case.number(0, 3), 0, 3, size=3) for _ in range(2))
        case.post("adaptive_lex", xs, ys, case.chance(0.5))

    check_constraint(build, cases=120)


def test_lex_of_booleans_is_domain_consistent():
    def build(case):
        case.post("adaptive_lex", case.ints(4, 0, 1), case.ints(4, 0, 1), case.chance(0.5))

    check_constraint(build, domain_consistent=True)


def test_lex_of_far_values():
    def build(case):
        xs, ys = ([case.far_int(size=3) for _ in range(2)] for _ in range(2))
        case.post("adaptive_lex", xs, ys, case.chance(0.5))

    check_constraint(build, cases=30)


def test_value_precede_chain():
    def build(case):
        values = case.numbers(case.number(0, 4), -1, 3)
        case.post("adaptive_value_precede_chain", values, case.ints(case.number(0, 5), -1, 3, 3))

    check_constraint(build, cases=100)


def test_seq_precede_chain():
    def build(case):
        xs = [case.far_int() if case.chance(0.1) else case.int(-1, 4) for _ in range(5)]
        case.post("adaptive_seq_precede_chain", xs[: case.number(0, 5)])

    check_constraint(build, cases=100)


def test_seq_precede_chain_too_long_for_clauses():
    def build(case):
        xs = [*range(1, 401), *case.ints(4, 399, 404)]
        case.post("adaptive_seq_precede_chain", xs)

    check_constraint(build, cases=4)


@pytest.mark.parametrize("predicate", ["adaptive_arg_max", "adaptive_arg_min"])
@pytest.mark.parametrize("kind", ["small", "far", "boolean"])
def test_place_of_extreme(predicate, kind):
    def build(case):
        draw = {"small": case.int, "far": case.far_int, "boolean": lambda size: case.int(0, 1)}
        xs = [draw[kind](size=3) for _ in range(case.number(0, 4))]
        case.post(predicate, xs, case.number(-1, 1), case.int(-1, 4, size=6))

    check_constraint(build, cases=45)


@pytest.mark.parametrize(
    ("constraint", "solutions"),
    [
        ("adaptive_lex([x, 5], [y, x], true)", 6),
        ("adaptive_value_precede_chain([8, 7], [x, y])", 5),
        ("adaptive_seq_precede_chain([x, y])", 0),
        ("adaptive_arg_max([x, y, 8], 1, 2)", 3),
        ("adaptive_arg_min([x, y, x], 1, 3)", 0),
        ("adaptive_table([x, y], [7, 8, 9, 9, 4611686018427387904, 7])", 2),
        ("adaptive_regular([x, y], 8, [0, 0, 0, 0, 0, 0, 1, 1], 1, {1})", 4),
        ("adaptive_element_2d(1, 2, 2, [1, 9, 3, 4], x)", 3),
    ],
)
def test_unbounded_variables(constraint, solutions):
    """Only a case distinction, which the root cannot see through, keeps both within 7..9."""
    bounds = [
        f"constraint int_le_imp({low}, {high}, {case});"
        for low, high in [(7, "x"), ("x", 9), (7, "y"), ("y", 9)]
        for case in "ab"
    ]
    lines = [f"var int: {name} :: output_var;" for name in "xy"] + ["var bool: a; var bool: b;"]
    lines += [*bounds, "constraint bool_clause([a, b], []);", f"constraint {constraint};"]
    solver = Solver(read_text("\n".join([*lines, "solve satisfy;"])), Options(all_solutions=True))
    assert sum(1 for step in solver.steps() if step) == solutions
    assert solver.complete
