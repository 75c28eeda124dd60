import pytest

from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.builtins import BUILTINS, post_builtin
from support.driver import check_constraint

ARITHMETIC = [name for name in BUILTINS if "int_" in name or name.startswith("set_in_")]


@pytest.mark.parametrize("predicate", BUILTINS)
def test_builtin(predicate):
    check_constraint(lambda case: post_builtin(case, predicate))


@pytest.mark.parametrize("predicate", ARITHMETIC)
def test_builtin_on_values_near_overflow(predicate):
    check_constraint(lambda case: post_builtin(case, predicate, case.far_int), cases=40)


def test_constant_element_is_domain_consistent():
    def build(case):
        case.post("array_int_element", case.int(0, 6), case.numbers(5), case.int())

    check_constraint(build, domain_consistent=True)


@pytest.mark.parametrize("predicate", ["int_eq", "int_ne", "int_eq_imp", "int_ne_reif"])
def test_equality_of_domains_too_large_for_clauses(predicate):
    def build(case):
        pair = [case.new("int", case.random.sample(range(-30, 30), 36)) for _ in range(2)]
        case.post(predicate, *pair, *case.bools(predicate.count("_") - 1))

    check_constraint(build, cases=4)


def test_disequality_of_domains_too_large_for_literals():
    def build(case):
        y = case.new("int", (-2, 1, 3))
        x = case.new("int", range(case.number(), 10_100))
        case.post("int_lin_ne", [1, case.number(1, 3)], [x, y], case.number())

    check_constraint(build, cases=1)


def test_long_weighted_sums():
    def build(case):
        terms = case.ints(7, -1, 2, size=2) + case.ints(1, -9, 9, size=9)
        relation = case.random.choice(["int_lin_le", "int_lin_eq"])
        case.post(relation, case.numbers(8, -9, 9), terms, case.number(-9, 9))

    check_constraint(build)


@pytest.mark.parametrize("name", ["abs", "times", "div", "mod", "pow", "min", "max"])
def test_arithmetic_is_domain_consistent_on_request(name):
    def build(case):
        arguments = case.ints(1 if name == "abs" else 2, size=6)
        case.post(f"int_{name}", *arguments, case.int(-6, 9, size=9), annotation="domain")

    check_constraint(build, cases=30, domain_consistent=True)


@pytest.mark.parametrize("is_symbolic", [False, True])
def test_a_conditional_equation_takes_value_literals_only_where_they_exist(is_symbolic):
    text = "var 1..20: x; var 1..20: y; var 1..20: z; var bool: b; constraint int_eq_imp(x, y, b);"
    text += "constraint int_ne(x, z);" * is_symbolic + "solve satisfy;"
    counts = Solver(read_text(text), Options(no_simplify=True)).engine.statistics
    assert (counts.bool_variables >= 60) if is_symbolic else (counts.bool_variables < 10)
