"""The store of learnt clauses: its capacity, shrinking and vivification."""

from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import HAS_ASSERTIONS, Engine, Outcome, Slice
from fzn_adaptive.engine.sharing_binding import choose_split
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search import session, vivification
from fzn_adaptive.search.solver import Solver
from support.cases import Case, spell
from support.command import pigeons
from support.driver import all_solutions, as_row, seeds


def loaded(text, **settings):
    engine = Engine(seed=0, learning=True, simplify=False, **settings)
    Compiled(read_text(text), simplify=False).load(engine)
    return engine


def test_the_store_keeps_within_its_capacity():
    taken = {}
    for capacity in (1 << 16, 1 << 26):
        engine = loaded(pigeons(8, 7) + "solve satisfy;", clause_bytes=capacity)
        assert engine.search(Slice("vsids", restart=True)) == Outcome.EXHAUSTED
        taken[capacity] = engine.statistics.nogood_bytes
    assert 0 < taken[1 << 16] < 1.05 * (1 << 16) < taken[1 << 26]


def test_threads_share_the_memory_limit():
    def mebibytes(**options):
        return session._clause_bytes(Options(**options)) >> 20

    assert [mebibytes(memory_limit=1600, threads=n) for n in (1, 4, 256)] == [200, 50, 1]
    assert (mebibytes(), mebibytes(memory_limit=2**62)) == (64, 1024)


def tangle(seed):
    """Its learnt clauses mix bounds and values, and on the wide variable, short-lived literals."""
    case = Case(seed)
    xs = [case.new("int", range(5)) for _ in range(6)]
    xs.append(case.new("int", range(0, 1200, 300)))
    for _ in range(11):
        case.post("int_lin_ne", [1, -1], case.random.sample(xs[:6], 2), case.number(-1, 1))
    for _ in range(2):
        weights = [
            *(100 * weight for weight in case.numbers(4, -4, 4)),
            case.random.choice([-1, 1]),
        ]
        case.post(
            "int_lin_le", weights, [*case.random.sample(xs[:6], 4), xs[6]], case.number(0, 400)
        )
    case.post("int_lin_eq", case.numbers(6, -5, 5), xs[:6], case.number())
    return case


@pytest.fixture(scope="module")
def tangles():
    return [(case, case.solutions()) for case in map(tangle, seeds(16))]


@pytest.fixture
def keen(monkeypatch):
    monkeypatch.setattr(vivification, "EFFORT", 10)


@pytest.mark.usefixtures("keen")
@pytest.mark.parametrize("shown", [4, 7])
def test_clauses_against_solutions_stay_whole(tangles, shown):
    shortened = 0
    for seed, (case, solutions) in enumerate(tangles):
        outputs = case.variables[:shown]
        options = Options(heuristics=("guided",), restart_scale=1, seed=seed)
        solver = Solver(read_text(case.flatzinc("solve satisfy;", outputs)), options)
        expected = {as_row(outputs, solution[:shown]) for solution in solutions}
        assert all_solutions(solver, outputs) == sorted(expected)
        shortened += solver.engine.statistics.vivified
    assert shortened > 0


@pytest.mark.usefixtures("keen")
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("domain", ["-9999..9999", "int"])
def test_the_optimum_survives(tangles, threads, domain):
    """Neighbourhoods, plateaus, cores and probes run in between, under their assumptions."""
    for seed, (case, solutions) in enumerate(tangles):
        weights = case.numbers(6, -9, 9)
        totals = [sum(w * x for w, x in zip(weights, s, strict=False)) for s in solutions]
        terms = spell([*case.variables[:6], "total"])
        text = f"var {domain}: total;\n" + case.flatzinc(
            f"constraint int_lin_eq({spell([*weights, -1])}, {terms}, 0);\nsolve minimize total;"
        )
        solver = Solver(read_text(text), Options(restart_scale=1, seed=seed, threads=threads))
        for _ in solver.steps():
            pass
        assert (solver.complete, solver.best) == (True, min(totals, default=None)), text


@pytest.mark.skipif(not HAS_ASSERTIONS, reason="only such a build watches a solution")
def test_a_clause_that_is_shortened_after_assumptions_holds_without_them():
    text = pigeons(8, 8) + "solve satisfy;"
    finder = loaded(text)
    assert finder.search(Slice("vsids", restart=True)) == Outcome.SOLUTION
    engine = loaded(text)
    engine.watch_solution(finder.solution())
    terms = [output.terms[0] for output in read_text(text).outputs]
    crowded = np.array([[term, 1, 7] for term in terms], np.int64)
    plan = Slice("vsids", restart=True, conflicts=100, assumptions=crowded)
    while engine.search(plan) == Outcome.BUDGET_SPENT:
        assert engine.vivify(100_000) == Outcome.OK
    assert engine.statistics.vivified > 0
    assert engine.search(Slice("vsids", restart=True)) == Outcome.SOLUTION


def test_nothing_is_concluded_from_the_64_bit_limit():
    engine = loaded("var int: free :: output_var;\n" + pigeons(7, 6) + "solve satisfy;")
    assert engine.search(Slice("vsids", restart=True, conflicts=100)) == Outcome.BUDGET_SPENT
    assert (engine.vivify(1_000_000), engine.statistics.vivified) == (Outcome.OK, 0)


def test_shrunk_clauses_are_shorter_and_lose_no_solution(tangles):
    literals, clauses = Counter(), Counter()
    for (case, solutions), proving in product(tangles, (False, True)):
        engine, count = loaded(case.flatzinc("solve satisfy;")), 0
        plan = Slice("vsids", restart=True, proving=proving, conflicts=3)
        while (outcome := engine.search(plan)) != Outcome.EXHAUSTED:
            count += outcome == Outcome.SOLUTION
        assert count == len(solutions)
        literals[proving] += engine.statistics.nogood_literals
        clauses[proving] += engine.statistics.nogoods
    assert literals[True] / clauses[True] < literals[False] / clauses[False]


def test_other_searches_leave_the_order_of_a_proof_alone():
    lofts = [[f"{name}{i}" for i in range(9)] for name in "ab"]
    lines = [f"var 1..9: {x} :: output_var;" for loft in lofts for x in loft]
    pairs = [pair for loft in lofts for pair in combinations(loft, 2)]
    lines += [f"constraint int_ne({x}, {y});" for x, y in pairs]
    text = "\n".join([*lines, "solve satisfy;"])
    engine = loaded(text)
    terms = [int(output.terms[0]) for output in read_text(text).outputs]

    def most_active_loft(crowded, conflicts, proving):
        rows = np.array([[term, 1, 8] for term in crowded], np.int64).reshape(-1, 3)
        plan = Slice("vsids", restart=True, proving=proving, conflicts=conflicts, assumptions=rows)
        assert engine.search(plan) == Outcome.BUDGET_SPENT
        _, (term, _) = choose_split(engine, np.empty((0, 3), np.int64))
        return terms.index(term) // 9

    assert most_active_loft(terms[:9], 200, proving=True) == 0
    assert most_active_loft(terms[9:], 200, proving=False) == 1
    assert most_active_loft([], 0, proving=True) == 0
