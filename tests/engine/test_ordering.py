import pytest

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
