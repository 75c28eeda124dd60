"""Each level's reasons against all solutions, and the solution sets with and without learning."""

from itertools import combinations, product

import pytest

from fzn_adaptive.engine import consistency_binding as binding
from fzn_adaptive.options import LEVELS
from support.builtins import BUILTINS, post_builtin
from support.cases import Case, spell
from support.driver import check_case, check_constraint, seeds
from support.strengths import at_strength

STRONG = [(level,) for level in LEVELS if level != "plain"] + [("ac", "maxrpc", "poac")]


def search(variables):
    return f"solve :: int_search({spell(variables)}, input_order, indomain_min, complete) satisfy;"


def relate(case, x, y):
    """In one of the ways in which MiniZinc writes a binary constraint."""
    kind = case.number(0, 4)
    if kind == 0:
        case.post("int_ne", x, y)
    elif kind == 1:
        pairs = [pair for pair in product(x.values, y.values) if case.chance(0.75)]
        case.post("adaptive_table", [x, y], [value for pair in pairs for value in pair])
    elif kind == 2:
        difference = case.new("int", range(-6, 7))
        case.post("int_lin_eq", [1, -1, -1], [x, y, difference], 0)
        case.post("int_abs", difference, case.new("int", sorted(case.random.sample(range(6), 4))))
    elif kind == 3:
        suffix = case.random.choice(["_reif", "_imp"])
        options = []
        for left, right in ((x, y), (y, x)):
            options.append(case.new("bool", (False, True)))
            case.post(
                f"int_lin_le{suffix}", [1, -1], [left, right], -case.number(1, 2), options[-1]
            )
        case.post("bool_clause", options, [])
    else:
        case.post("adaptive_all_different", [x, y], frozenset([0]))


def binary_case(seed):
    case = Case(seed)
    xs = [case.new("int", case.domain(0, 5, 5)) for _ in range(5)]
    for x, y in combinations(xs, 2):
        if case.chance(0.65):
            relate(case, x, y)
    if case.chance(0.5):
        case.post("int_lin_le", case.numbers(3), case.random.sample(xs, 3), case.number(2, 9))
    return case, xs


@pytest.mark.parametrize("levels", STRONG, ids=",".join)
def test_binary_networks(levels):
    solvable = 0
    for seed in seeds(25):
        case, xs = binary_case(seed)
        solvable += check_case(case, seed=seed, dives=30, solve=search(xs), consistency=levels) > 0
    assert solvable


@pytest.mark.parametrize("predicate", BUILTINS)
def test_no_builtin_loses_a_solution_to_a_recovered_relation(predicate):
    """Two of the variables are searched, so the others count as introduced."""
    for seed in seeds(8):
        case = Case(seed, reuse=0.4)
        xs = [case.new("int", case.domain(-3, 4, 5)) for _ in range(2)]
        case.post("int_lin_eq", [1, -1, -1], [*xs, case.new("int", range(-3, 4))], 0)
        case.post("int_le_reif", *xs, case.new("bool", (False, True)))
        post_builtin(case, predicate)
        check_case(case, seed=seed, dives=3, solve=search(xs), consistency=("ac",))


def test_values_of_a_linear_equation():
    def build(case):
        xs = case.ints(case.number(3, 5), -6, 6)
        case.post("int_lin_eq", case.numbers(len(xs), -30, 30), xs, case.number(-9, 9))

    offered = []

    def prepare(solver):
        binding.offer_equations(solver.engine)
        offered.extend(switch.name for switch in solver.engine.switches())
        at_strength("domain")(solver)

    check_constraint(build, cases=150, prepare=prepare)
    assert "linear equality" in offered


def test_offered_equation_is_domain_consistent():
    def prepare(solver):
        binding.offer_equations(solver.engine)
        at_strength("domain")(solver)

    for seed in seeds(20):
        case = Case(seed, plain=True)
        xs = [case.new("int", range(6)) for _ in range(4)]
        case.post("int_lin_eq", [7, 11, -13, 29], xs, 40 + seed)
        check_case(case, seed=seed, domain_consistent=True, prepare=prepare)
