from itertools import product

import pytest

from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.cases import Case, Variable
from support.driver import check_case, check_constraint, seeds


def values_of(x):
    return x.values if isinstance(x, Variable) else (x,)


def some_rows(case, xs, count):
    """Flat, with repeats, and now and then with a value outside its domain."""
    return [
        int(case.random.choice(values_of(x))) if case.chance(0.95) else case.number()
        for _ in range(count)
        for x in xs
    ]


def started(case):
    return Solver(read_text(case.flatzinc()), Options(no_simplify=True)).engine


def test_table():
    def build(case):
        xs = case.ints(case.number(0, 4))
        case.post("adaptive_table", xs, some_rows(case, xs, case.number(0, 30)))

    check_constraint(build, cases=150, domain_consistent=True)


def test_table_of_far_values():
    def build(case):
        xs = [case.far_int() for _ in range(3)]
        case.post("adaptive_table", xs, some_rows(case, xs, 12))

    check_constraint(build, cases=30)


def test_table_too_large_for_clauses():
    for seed in seeds(16):
        case = Case(seed)
        xs = [case.new("int", range(case.number(2, 6))) for _ in range(8)]
        columns = xs + xs[:1] * (seed % 2)
        rows = [[case.random.choice(x.values) for x in xs] for _ in range(150)]
        rows = [row + row[:1] * (seed % 2) for row in rows]
        case.post("adaptive_table", columns, [cell for row in rows for cell in row])
        case.solutions = lambda rows=rows: {tuple(row[:8]) for row in rows}
        assert started(case).statistics.propagators == 1
        check_case(case, seed=seed, domain_consistent=seed % 2 == 0)


def test_regular():
    def build(case):
        states, symbols = case.number(1, 5), case.number(1, 3)
        transitions = case.numbers(states * symbols, case.number(0, 1), states)
        xs = case.ints(case.number(0, 5), 0, 3)
        accepting = case.constant_set(1, states)
        case.post("adaptive_regular", xs, symbols, transitions, case.number(1, states), accepting)

    check_constraint(build, cases=200, domain_consistent=True)


def test_regular_with_malformed_automata():
    def build(case):
        transitions = case.numbers(case.number(0, 7), -1, 4)
        xs = case.ints(case.number(0, 3), 0, 3)
        symbols = case.random.choice([-1, 0, 1, 2, 2, 3, 2**40])
        accepting = case.constant_set(0, 4)
        case.post("adaptive_regular", xs, symbols, transitions, case.number(0, 2), accepting)

    check_constraint(build, cases=150)


def test_domain_equation():
    def build(case):
        xs = case.ints(case.number(1, 4))
        case.post("int_lin_eq", case.numbers(len(xs)), xs, case.number(), annotation="domain")

    check_constraint(build, cases=120, domain_consistent=True)


def test_domain_equation_on_far_values():
    def build(case):
        xs = [case.far_int(2**61) for _ in range(3)]
        weights = case.numbers(3, -2, 2)
        total = sum(w * values_of(x)[0] for w, x in zip(weights, xs, strict=True))
        case.post("int_lin_eq", weights, xs, total % 2**62, annotation="domain")

    check_constraint(build, cases=40)


@pytest.mark.parametrize("strength", ["bounds", "domain"])
def test_domain_equation_too_large_for_clauses(strength):
    def switch(solver):
        (only,) = solver.engine.switches()
        solver.engine.set_strength(only.propagator, strength)

    case = Case(1)
    xs = [case.new("int", sorted(case.random.sample(range(50), 36))) for _ in range(3)]
    case.post("int_lin_eq", [1, 1, -1], xs, 20, annotation="domain")
    pairs = product(xs[0].values, xs[1].values)
    case.solutions = lambda: [(x, y, x + y - 20) for x, y in pairs if x + y - 20 in xs[2].values]
    check_case(case, domain_consistent=strength == "domain", prepare=switch)
