"""Proofs that are split into cubes, against brute force."""

import pickle
import random

import pytest

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search import seats
from fzn_adaptive.search.cubes import (
    EVERYTHING,
    Ledger,
    Refutation,
    Split,
    propose_split,
    search_cube,
)
from fzn_adaptive.search.session import SearchEnded, open_session
from fzn_adaptive.search.solver import Solver
from support.cases import Case, spell
from support.command import pigeons
from support.driver import seeds

SHORT_RUN = Slice("vsids", guided=True, conflicts=2)


def colouring(seed):
    """The text of a model for each goal, and the `total` of each of its solutions."""
    case = Case(seed)
    xs = [case.new("int", case.random.sample(range(-2, 4), 4)) for _ in range(6)]
    for _ in range(case.number(8, 16)):
        case.post("int_lin_ne", [1, -1], case.random.sample(xs, 2), case.number(-1, 1))
    for _ in range(2):
        flag = case.new("bool", (False, True))
        case.post("int_lin_le_reif", [1, -1], case.random.sample(xs, 2), -1, flag)
        case.post("int_lin_eq_imp", case.numbers(3), case.random.sample(xs, 3), 1, flag)
    case.post("int_lin_eq", case.numbers(5, -5, 5), case.random.sample(xs, 5), case.number())
    weights = case.numbers(len(xs), -9, 9)
    totals = [sum(map(int.__mul__, weights, values)) for values in case.solutions()]
    total = f"constraint int_lin_eq({spell([*weights, -1])}, {spell([*xs, 'total'])}, 0);\n"
    return lambda goal: "var -999..999: total;\n" + case.flatzinc(total + goal), totals


def conquer(sessions, chance):
    """Workers in a random order, which die at random, and hear of solutions late or never.

    Returns the best cost, and whether it was the ledger that proved it.
    """
    ledger, best = Ledger(), None
    cost = None
    while not ledger.proves(cost):
        worker = chance.randrange(len(sessions))
        session = sessions[worker]
        if (cube := pickle.loads(pickle.dumps(ledger.take(worker)))) is None:
            continue
        try:
            if best and session.cost != cost and chance.random() < 0.3:
                session.adopt(best)
            if len(cube) < 3 and (split := propose_split(session, cube)):
                ledger.split(worker, split)
                continue
            steps = search_cube(session, cube, SHORT_RUN)
            while True:
                if (solution := next(steps)) and solution.objective is None:
                    return 0, False
                if solution and (cost is None or session.cost < cost):
                    best, cost = solution, session.cost
        except StopIteration as end:
            if chance.random() < 0.2:
                ledger.give_back(worker)
            if end.value:
                ledger.refute(end.value)
        except SearchEnded as end:
            assert end.outcome == Outcome.EXHAUSTED
            return cost, False
    assert ledger.closed_share == 1
    return cost, True


@pytest.mark.parametrize("no_learning", [False, True])
def test_cubes_prove_what_brute_force_finds(no_learning):
    proofs = 0
    for seed in seeds(25):
        text, totals = colouring(seed)
        best = min(totals, default=None)
        beyond = f"constraint int_lt(total, {best or 0});\nsolve satisfy;"
        for goal, expected in (
            ("solve minimize total;", best),
            ("solve maximize total;", -max(totals) if totals else None),
            ("solve satisfy;", 0 if totals else None),
            (beyond, None),
        ):
            compiled = Compiled(read_text(text(goal)), simplify=seed % 2 == 0)
            options = Options(no_learning=no_learning, no_simplify=seed % 2 == 1)
            sessions = [open_session(compiled, seats.options_of(n, options)) for n in range(5)]
            cost, is_by_ledger = conquer(sessions, random.Random(seed))
            assert cost == expected, text(goal)
            proofs += is_by_ledger
    assert proofs >= 15


def test_a_refutation_counts_only_once_its_solution_has_arrived():
    ledger = Ledger()
    ledger.split("a", split := Split(ledger.take("a"), 7, 3))
    low, high = split.halves()
    ledger.refute(Refutation(low, 10))
    assert (ledger.proves(10), ledger.take("a")) == (False, high)
    ledger.refute(Refutation(high, 12))
    assert [ledger.proves(cost) for cost in (None, 11, 10, 9)] == [False, False, True, True]


def test_reports_may_be_late_or_repeated():
    ledger = Ledger()
    first = Split(ledger.take("a"), 7, 3)
    low, high = first.halves()
    assert (ledger.wants_split, ledger.take("b")) == (True, None)
    ledger.give_back("a")
    ledger.split("a", first)
    assert ledger.take("b") == EVERYTHING
    for _ in range(2):
        ledger.split("b", first)
    ledger.split("b", Split(low, 8, 0))
    assert ledger.take("c") == high
    for _ in range(2):
        ledger.refute(Refutation(low, None))
    assert (ledger.closed_share, ledger.take("b"), ledger.proves(None)) == (0.5, None, False)
    ledger.refute(Refutation(high, None))
    assert ledger.proves(None)


@pytest.mark.parametrize(
    "text",
    [
        "var int: x; var int: y; var 0..5: z; constraint int_lin_le([1, -1, 1], [x, y, z], 0);",
        "var 0.0..9.0: x; var 0.0..9.0: y; var 0..5: z;"
        "constraint float_lin_le([0.3, -1.7], [x, y], 0.1);",
    ],
)
def test_unbounded_and_continuous_variables_are_never_split(text):
    session = open_session(read_text(text + "solve satisfy;"), Options(no_simplify=True))
    assert propose_split(session, EVERYTHING) is None


def test_a_cube_whose_solutions_were_listed_is_not_refuted():
    model = read_text(pigeons(3, 3) + "solve satisfy;")
    session = open_session(model, Options())
    low, _ = propose_split(session, EVERYTHING).halves()
    steps, found = search_cube(session, low, Slice("vsids")), []
    with pytest.raises(StopIteration) as end:
        while True:
            found.append(next(steps))
    assert (any(found), end.value.value) == (True, None)


@pytest.fixture
def all_on_cubes(monkeypatch):
    seat = seats.Seat("cubes", ("guided", "cubes"), proves=False, cube_claim=0.9)
    for table in ("_OPTIMIZING", "_SATISFYING"):
        monkeypatch.setattr(seats, table, ((), (seat,)))


@pytest.mark.usefixtures("all_on_cubes")
def test_threads_on_cubes_end_as_brute_force_does():
    for seed in seeds(20):
        text, totals = colouring(seed)
        options = Options(threads=3, seed=seed, restart_scale=1, no_simplify=True)
        solver = Solver(read_text(text("solve minimize total;")), options)
        list(solver.steps())
        assert (solver.complete, solver.best) == (True, min(totals, default=None))
        solver = Solver(read_text(text("solve satisfy;")), options)
        assert (sum(map(bool, solver.steps())), solver.complete) == (len(totals), True)
    solver = Solver(read_text(pigeons(8, 7) + "solve satisfy;"), options)
    assert (any(solver.steps()), solver.complete) == (False, True)
    assert solver.arms()["cubes"].work > 0


@pytest.mark.parametrize("count", [2, 4, 8, 32])
def test_some_seats_prove_and_the_others_improve(count):
    taken = [seats.seat_of(number, count, optimizing=True) for number in range(count)]
    provers = [seat for seat in taken if seat.proves]
    assert 1 <= len(provers) <= count / 2
    assert {"relaxation" in seat.arms for seat in provers} == {True, count < 4}
    cubes = ["cubes"] if count > 2 else []
    assert {name for seat in taken for name in seat.arms} == {*seats.ALONE.arms, *cubes}
    assert all("guided" in seat.arms for seat in taken)


def test_the_second_of_two_threads_joins_a_proof_in_sight_without_cubes():
    text, _ = colouring(0)
    solver = Solver(read_text(text("solve minimize total;")), Options(threads=2, no_simplify=True))
    arms, ledger = solver.workers[1].portfolio.arms, solver.session.ledger
    assert arms["vsids"].claim == 0
    ledger.prospect = 0.8
    assert arms["vsids"].claim == 0.8
    assert "cubes" not in seats.seat_of(1, 2, optimizing=True).arms
    assert "cubes" in seats.seat_of(1, 2, optimizing=True, on_cluster=True).arms
