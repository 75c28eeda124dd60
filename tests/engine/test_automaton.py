"""Automata that are lists of transitions, with and without costs."""

import random

import pytest

from fzn_adaptive.engine.engine import Engine
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.automata import automaton
from support.cases import Case
from support.driver import all_solutions, check_case, check_constraint, seeds


def test_automaton():
    check_constraint(
        lambda case: case.post("adaptive_automaton", *automaton(case, costs=False)),
        cases=150,
        domain_consistent=True,
    )


def test_cost_automaton():
    check_constraint(
        lambda case: case.post("adaptive_cost_automaton", *automaton(case, costs=True)), cases=200
    )


@pytest.mark.parametrize("predicate", ["adaptive_automaton", "adaptive_cost_automaton"])
def test_a_wide_variable_has_a_symbol_per_range(predicate):
    check_constraint(
        lambda case: case.post(predicate, *automaton(case, costs="cost" in predicate, wide=True)),
        cases=12,
    )


@pytest.mark.parametrize("predicate", ["adaptive_automaton", "adaptive_cost_automaton"])
def test_a_diagram_without_clauses(predicate, monkeypatch):
    monkeypatch.setattr(Engine, "all_large", True)
    check_constraint(
        lambda case: case.post(predicate, *automaton(case, costs="cost" in predicate)), cases=60
    )


def dense(draw, states, symbols):
    """The columns from, low, high, to and cost of an automaton that never gets stuck."""
    rows = [
        (state, symbol, symbol, draw.randint(1, states), draw.randint(-5, 40))
        for state in range(1, states + 1)
        for symbol in range(1, symbols + 1)
    ]
    return [list(column) for column in zip(*rows, strict=True)]


@pytest.mark.parametrize("has_clauses", [True, False])
def test_a_tight_bound_on_the_cost_removes_values(has_clauses, monkeypatch):
    monkeypatch.setattr(Engine, "all_large", not has_clauses)
    for seed in seeds(12):
        case = Case(seed)
        word = [case.new("int", range(1, 4)) for _ in range(5)]
        first = case.number(10, 130)
        total = case.new("int", range(first, first + 12))
        columns = dense(case.random, 3, 3)
        case.post("adaptive_cost_automaton", word, 1, frozenset({1, 2}), *columns, total)
        check_case(case, seed=seed, dives=30)


@pytest.mark.parametrize(
    ("length", "states"), [(9, 2000), (11, 14000)]
)  # with clauses, and without
def test_a_diagram_that_is_seldom_swept_keeps_its_solutions(length, states):
    for seed in seeds(1):
        case = Case(seed)
        word = [case.new("int", range(1, 4)) for _ in range(length)]
        columns = *_, targets, costs = dense(case.random, states, 3)
        runs = [((), 1, 0)]
        for _ in word:
            runs = [
                ((*read, symbol + 1), targets[row], cost + costs[row])
                for read, state, cost in runs
                for symbol, row in enumerate(range(3 * state - 3, 3 * state))
            ]
        rows = sorted((cost, read) for read, state, cost in runs if state % 4 == 1)
        total = case.new("int", range(rows[3][0], rows[150][0]))
        accepting = frozenset(range(1, states, 4))
        case.post("adaptive_cost_automaton", word, 1, accepting, *columns, total)
        expected = [(*read, cost) for cost, read in rows if cost in total.values]
        model = read_text(case.flatzinc())
        for heuristic in "vsids", "dom-wdeg":
            solver = Solver(model, Options(seed=seed, heuristics=(heuristic,)))
            assert all_solutions(solver, case.variables) == sorted(expected)


def long_word(length, columns, goal):
    xs = ", ".join(f"x{i}" for i in range(length))
    return read_text(
        "".join(f"var 1..4: x{i} :: output_var;" for i in range(length))
        + "var int: total :: output_var;"
        + f"constraint adaptive_cost_automaton([{xs}], 1, 1..9, {str(columns)[1:-1]}, total);"
        + f"solve {goal} total;"
    )


@pytest.mark.parametrize(("length", "states"), [(60, 12), (300, 80)])  # with clauses, and without
@pytest.mark.parametrize(("goal", "best"), [("minimize", min), ("maximize", max)])
def test_the_optimum_is_that_of_dynamic_programming(length, states, goal, best):
    columns = dense(random.Random(length), states, 4)
    costs = {1: 0}
    for _ in range(length):
        reached = {}
        for state, _, _, to, cost in zip(*columns, strict=True):
            if state in costs:
                reached[to] = best(reached.get(to, costs[state] + cost), costs[state] + cost)
        costs = reached
    model = long_word(length, columns, goal)
    solver = Solver(model, Options(free_search=True))
    *_, last = filter(None, solver.steps())
    assert solver.complete
    assert last.values[model.objective] == best(costs[q] for q in costs if q <= 9)


def test_costs_that_could_overflow_are_refused():
    columns = [[1, 1], [1, 2], [1, 2], [1, 1], [0, 2**57]]
    with pytest.raises(InputError, match="more than 2\\^58"):
        list(Solver(long_word(3, columns, "minimize"), Options()).steps())
