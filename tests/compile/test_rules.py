"""Each rule of the simplifier fires, and `--no-simplify` turns it off."""

from collections import defaultdict
from itertools import combinations

import pytest

from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.loops import ignore_creep

BILLION = 10**9


def solver_of(variables, constraints, **options):
    """`variables` maps a type to the names that have it."""
    lines = [
        f"var {kind}: {name} :: output_var;"
        for kind, names in variables.items()
        for name in names.split()
    ]
    lines += [f"constraint {constraint};" for constraint in constraints]
    return Solver(read_text("\n".join([*lines, "solve satisfy;"])), Options(**options))


def bounds(solver, name):
    term = next(output.terms[0] for output in solver.model.outputs if output.name == name)
    return solver.engine.root_bounds(int(term))


def count_solutions(solver):
    count = sum(step is not None for step in solver.steps())
    assert solver.complete
    return count


def is_refuted_at_the_root(solver):
    return count_solutions(solver) == 0 and solver.engine.statistics.nodes == 0


def with_and_without(variables, constraints):
    """Neither learns, so neither probes."""
    return [
        solver_of(variables, constraints, no_learning=True, no_simplify=off)
        for off in (False, True)
    ]


def test_equal_variables_are_merged():
    on, off = with_and_without({"1..9": "x y"}, ["int_eq(x, y)", "int_ne(x, y)"])
    assert is_refuted_at_the_root(on)
    assert not is_refuted_at_the_root(off)


@pytest.mark.parametrize("no_learning", [False, True])
@pytest.mark.parametrize("no_simplify", [False, True])
def test_a_cycle_over_a_billion_values_does_not_creep(no_learning, no_simplify):
    cycle = ["int_lt(x, y)", "int_lt(y, x)"]
    options = {"no_learning": no_learning, "no_simplify": no_simplify}
    solver = solver_of({f"0..{BILLION}": "x y"}, cycle, **options)
    assert is_refuted_at_the_root(solver)
    assert solver.engine.statistics.ticks < 10**5


def test_a_restated_constraint_is_posted_once():
    same = ["int_lin_le([1, 2, 3], [x, y, z], 20)", "int_lin_le([6, 2, 4], [z, x, y], 41)"]
    on, off = with_and_without({"0..9": "x y z"}, same)
    assert (on.engine.statistics.propagators, off.engine.statistics.propagators) == (1, 2)
    assert count_solutions(on) == count_solutions(off)


@pytest.mark.parametrize(
    "constraints",
    [
        ["int_le_reif(x, y, a)", "int_lt_reif(y, x, b)", "bool_eq(a, b)"],
        ["int_eq_reif(x, y, a)", "int_lin_ne_reif([2, -2], [y, x], 0, b)", "bool_eq(a, b)"],
        ["int_ne(x, y)", "int_eq_reif(x, y, a)", "bool_clause([a], [])"],
        ["bool_and(a, b, c)", "bool_clause_reif([], [b, a], d)", "bool_eq(c, d)"],
        ["int_times(x, y, p)", "int_times(y, x, q)", "int_ne(p, q)"],
        [
            "int_max(x, y, p)",
            "int_max(y, x, q)",
            "int_le_reif(p, z, a)",
            "int_le_reif(q, z, b)",
            "bool_not(a, b)",
        ],
    ],
)
def test_equal_functions_have_one_result(constraints):
    on, off = with_and_without({"0..5": "x y z p q", "bool": "a b c d"}, constraints)
    assert is_refuted_at_the_root(on)
    assert not is_refuted_at_the_root(off)


def test_integers_that_matter_only_at_their_bound_make_a_clause():
    on, off = with_and_without({"0..5": "x y z"}, ["int_lin_le([2, 3, 4], [x, y, z], 43)"])
    assert (on.engine.statistics.propagators, off.engine.statistics.propagators) == (0, 1)
    assert count_solutions(on) == 6**3 - 1


def test_unequal_weights_can_make_an_at_most_one():
    solver = solver_of({"0..1": "a b c d"}, ["int_lin_le([5, 6, 7, 8], [a, b, c, d], 9)"])
    assert solver.engine.statistics.propagators == 0
    assert count_solutions(solver) == 5


@pytest.mark.parametrize("shift", [0, 3])
def test_pigeons_that_differ_in_pairs_are_all_different(shift):
    variables = defaultdict(str)
    for i in range(6):
        variables[f"{1 + shift * i}..{5 + shift * i}"] += f" x{i}"
    pairs = [
        f"int_lin_ne([1, -1], [x{i}, x{j}], {shift * (i - j)})"
        for i, j in combinations(range(6), 2)
    ]
    on, off = with_and_without(variables, pairs)
    assert is_refuted_at_the_root(on)
    assert not is_refuted_at_the_root(off)


def test_the_three_cliques_of_n_queens_are_found():
    pairs = [
        f"int_lin_ne([1, -1], [q{i}, q{j}], {slope * (j - i)})"
        for i, j in combinations(range(8), 2)
        for slope in (-1, 0, 1)
    ]
    solver = solver_of({"1..8": " ".join(f"q{i}" for i in range(8))}, pairs)
    assert len(solver.engine.switches()) == 3
    assert count_solutions(solver) == 92


@pytest.mark.parametrize("exclusion", ["clauses", "pairs", "at most one", "values"])
def test_a_sum_takes_one_weight_from_each_exclusive_group(exclusion):
    groups = [[f"{letter}{i}" for i in range(5)] for letter in "ab"]
    flags = groups[0] + groups[1]
    constraints = [f"bool2int(is_{flag}, {flag})" for flag in flags]
    for group, chooser in zip(groups, "xy", strict=True):
        constraints += {
            "clauses": [f"bool_clause([], [is_{p}, is_{q}])" for p, q in combinations(group, 2)],
            "pairs": [f"int_lin_le([1, 1], [{p}, {q}], 1)" for p, q in combinations(group, 2)],
            "at most one": [f"int_lin_le([1, 1, 1, 1, 1], [{', '.join(group)}], 1)"],
            "values": [f"int_eq_reif({chooser}, {i}, is_{p})" for i, p in enumerate(group)],
        }[exclusion]
    weights = [1, 2, 3, 4, 5, 7, 7, 7, 7, 7, -1]
    constraints.append(f"int_lin_eq({weights}, [{', '.join(flags)}, total], 0)")
    booleans = " ".join(f"is_{flag}" for flag in flags)
    variables = {"0..1": " ".join(flags), "bool": booleans, "0..99": "x y total"}
    on, off = with_and_without(variables, constraints)
    assert (bounds(on, "total"), bounds(off, "total")) == ((0, 12), (0, 50))


@pytest.mark.parametrize("rows_first", [False, True])
def test_a_sum_takes_the_family_of_at_most_ones_that_bounds_it_best(rows_first):
    grid = [[f"x{row}_{column}" for column in range(6)] for row in range(3)]
    lines = [*grid, *zip(*grid, strict=True)][:: 1 if rows_first else -1]
    constraints = [f"int_lin_le({[1] * len(line)}, [{', '.join(line)}], 1)" for line in lines]
    cells = [cell for row in grid for cell in row]
    constraints.append(f"int_lin_eq({[1] * 18 + [-1]}, [{', '.join(cells)}, total], 0)")
    solver = solver_of({"0..1": " ".join(cells), "0..99": "total"}, constraints, no_learning=True)
    assert bounds(solver, "total") == (0, 3)


def test_a_long_equation_gets_partial_sums_that_both_directions_share():
    names = [f"x{i}" for i in range(144)]
    variables = {"0..2": " ".join(names), "2..2000": "total"}
    constraints = [f"int_lin_eq({[1] * 72 + [2] * 72 + [-1]}, [{', '.join(names)}, total], 0)"]
    solver = solver_of(variables, constraints)
    assert solver.engine.statistics.variables == 145 + 12
    assert bounds(solver, "total") == (2, 432)
    for option in ("no_learning", "no_simplify"):
        whole = solver_of(variables, constraints, **{option: True})
        assert whole.engine.statistics.variables == 145


PROBED = {"bool": "a b c", "0..9": "x y z"}
FAILED_LITERAL = ["bool_clause([b], [a])", "bool_clause([c], [a])", "bool_clause([], [b, c])"]


def test_probing_refutes_a_literal():
    assert bounds(solver_of(PROBED, FAILED_LITERAL), "a") == (0, 0)


def test_probing_keeps_the_weaker_bound_of_two_branches():
    constraints = [
        "bool_not(a, b)",
        "int_lin_le_imp([1, -1], [y, x], -3, a)",
        "int_lin_le_imp([1, -1], [z, x], -5, b)",
    ]
    solver = solver_of(PROBED, constraints)
    assert (bounds(solver, "x"), bounds(solver, "a")) == ((3, 9), (0, 1))


@pytest.mark.parametrize("option", ["no_learning", "no_simplify"])
def test_probing_can_be_turned_off(option):
    assert bounds(solver_of(PROBED, FAILED_LITERAL, **{option: True}), "a") == (0, 1)


def test_a_model_with_open_bounds_is_not_probed():
    assert bounds(solver_of(PROBED | {"int": "free"}, FAILED_LITERAL), "a") == (0, 1)


def test_a_probe_that_creeps_is_broken_off(monkeypatch):
    ignore_creep(monkeypatch)
    constraints = [
        f"int_lin_le_imp([{BILLION}, {1 - BILLION}], [x, y], 0, a)",
        "int_le_imp(y, x, a)",
    ]
    solver = solver_of({"bool": "a", f"0..{BILLION}": "x y"}, constraints)
    assert solver.engine.statistics.ticks < 10**7
    assert bounds(solver, "a") == (0, 1)
