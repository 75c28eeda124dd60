"""Strengths may change at any node of the search."""

import pytest

from fzn_adaptive.engine.consistency_binding import open_ledger
from fzn_adaptive.engine.engine import UNLIMITED, Outcome, Slice
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.cases import Case
from support.driver import as_row, check_case, flat_terms, seeds

NAMES = ["all_different", "circuit", "nvalue", "global_cardinality", "cumulative", "disjunctive"]


def arguments_of(case, name):
    xs = [case.new("int", sorted(case.random.sample(range(1, 7), 5))) for _ in range(5)]
    lengths, present = case.numbers(5, 1, 2), [True] * 5
    return {
        "all_different": (xs, frozenset()),
        "circuit": (xs, 1),
        "nvalue": (xs, case.number(2, 3)),
        "global_cardinality": (xs, [2, 3, 4], case.numbers(3, 1, 2)),
        "cumulative": (xs, lengths, case.numbers(5, 1, 2), present, 3),
        "disjunctive": (xs, [1, 1, 1, 1, 2], present, True),
    }[name]


@pytest.mark.parametrize("no_learning", [False, True])
@pytest.mark.parametrize("name", NAMES)
def test_switching_at_every_node_keeps_the_solutions(name, no_learning):
    switched = 0
    for seed in seeds(4):
        case = Case(seed)
        case.post(f"adaptive_{name}", *arguments_of(case, name), annotation="domain")
        model = read_text(case.flatzinc())
        engine = Solver(model, Options(no_learning=no_learning)).engine
        terms, found = flat_terms(model, case.variables), []
        while (outcome := engine.search(Slice(nodes=1))) != Outcome.EXHAUSTED:
            if outcome == Outcome.SOLUTION:
                found.append(tuple(engine.solution()[terms].tolist()))
            for switch in engine.switches():
                engine.set_strength(switch.propagator, case.random.choice(switch.available))
                switched += 1
        assert sorted(found) == sorted(as_row(case.variables, s) for s in case.solutions())
    assert switched


@pytest.mark.parametrize("ticks", [500, UNLIMITED])
@pytest.mark.parametrize("name", NAMES)
def test_an_open_ledger_keeps_reasons_and_solutions(name, ticks):
    def prepare(solver):
        engine = solver.engine
        if engine.learns:
            open_ledger(engine, ticks)
            for switch in engine.switches():
                engine.set_strength(switch.propagator, switch.available[-1])

    for seed in seeds(3):
        case = Case(seed)
        case.post(f"adaptive_{name}", *arguments_of(case, name), annotation="domain")
        check_case(case, seed=seed, prepare=prepare)
