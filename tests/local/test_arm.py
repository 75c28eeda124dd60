"""The arm `local`, alone and in a portfolio."""

from itertools import islice

import pytest

from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search import worker
from fzn_adaptive.search.solver import Solver
from support.cases import Case
from support.driver import all_solutions, as_row, flat_terms

ALONE = ("local",)


def solve(text, runs=30, **options):
    model = read_text(text)
    solver = Solver(model, Options(**{"heuristics": ALONE, **options}))
    steps = solver.steps()
    found = [step for step in islice(steps, runs) if step]
    steps.close()
    assert [check(model, solution.values) for solution in found] == [None] * len(found)
    return solver, found


def permutations():
    case = Case(0)
    case.post("adaptive_all_different", [case.new("int", range(3)) for _ in range(3)], frozenset())
    return case


def routes(tie, stops=12, vehicles=4):
    """The vehicles have to be full."""
    count = stops + vehicles
    lines = [f"var 1..{count}: n{i};" for i in range(count)]
    lines += [f"var 0..6: l{i};\nvar 0..6: e{i};" for i in range(stops)]
    loads = ", ".join([*(f"l{i}" for i in range(stops)), *["0"] * vehicles])
    arcs = ", ".join(f"n{i}" for i in range(count))
    lines.append(f"constraint adaptive_circuit([{arcs}], 1);")
    for i in range(stops):
        lines.append(f"constraint array_var_int_element(n{i}, [{loads}], e{i});")
        lines.append(f"constraint {tie}([1, -1], [e{i}, l{i}], {-1 - i % 3});")
    return "\n".join([*lines, "solve satisfy;"])


def test_alone_it_lists_each_solution_once_and_claims_nothing():
    case = permutations()
    solver, found = solve(case.flatzinc(), runs=600)
    terms = flat_terms(solver.model, case.variables)
    assert sorted(tuple(s.values[terms]) for s in found) == case.solutions()
    assert not solver.complete
    assert solver.counts()["variables"] == 0
    assert list(solver.arms()) == ["local"]


def test_in_a_portfolio_its_solution_is_neither_lost_nor_repeated(monkeypatch):
    monkeypatch.setattr(worker, "WARM_UP_TICKS", 0)
    case, finds = permutations(), 0
    for seed in range(8):
        options = Options(heuristics=("local", "vsids"), bandit="random", seed=seed)
        solver = Solver(read_text(case.flatzinc()), options)
        expected = [as_row(case.variables, solution) for solution in case.solutions()]
        assert all_solutions(solver, case.variables) == expected
        finds += solver.arms()["local"].solutions
    assert finds


@pytest.mark.parametrize("tie", ["int_lin_le", "int_lin_eq"])
@pytest.mark.parametrize("no_simplify", [False, True])
def test_loads_follow_the_route(tie, no_simplify):
    assert solve(routes(tie), runs=6, no_simplify=no_simplify)[1]


def test_one_seed_gives_one_search():
    first, again, other = (
        [s.values.tolist() for s in solve(routes("int_lin_le"), runs=9, seed=seed)[1]]
        for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize("threads", [1, 2])
def test_only_the_models_own_bound_proves_an_optimum(threads):
    text = "var 0..9: x; var 0..9: y; constraint int_lin_le([1, 1], [x, y], {}); solve maximize x;"
    solver, _ = solve(text.format(12), runs=10_000, no_simplify=True, threads=threads)
    assert (solver.best, solver.complete) == (9, True)
    solver, _ = solve(text.format(7), no_simplify=True)
    assert (solver.best, solver.complete) == (7, False)


def test_it_starts_from_a_warm_start():
    text = "var 0..999: x :: output_var; solve :: warm_start([x], [617]) satisfy;"
    solver, found = solve(text, runs=1)
    assert found[0].values[solver.model.outputs[0].terms[0]] == 617


def test_open_domains_and_huge_numbers():
    text = f"""var int: x; var int: y; var int: z;
        constraint int_lin_eq([1, -3], [x, y], {2**61});
        constraint int_le({2**40}, y);
        constraint int_times(y, 1000, z);
        solve satisfy;"""
    assert solve(text, runs=6, no_simplify=True)[1]


def test_it_stops_when_told():
    solver, _ = solve("var 0..1: x; constraint int_lt(x, x); solve satisfy;", 1, no_simplify=True)
    solver.stop()
    assert not any(solver.steps())
    assert not solver.complete
