"""Models hard enough for the threads to share. The small ones are in test_random_models."""

import random

import pytest

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.engine.sharing_binding import Port
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.session import open_session
from fzn_adaptive.search.solver import Solver
from support.command import pigeons
from support.driver import seeds


def weighted_jobs(seed, count=7):
    """On one machine, with wide domains. Smith's rule gives the optimum."""
    chance = random.Random(seed)
    jobs = [(chance.randint(20, 300), chance.randint(1, 9)) for _ in range(count)]
    names = ", ".join(f"s{i}" for i in range(count))
    items = [f"var 0..2500: s{i};" for i in range(count)] + ["var 0..999999: cost;"]
    for i in range(count):
        for j in range(i):
            items += [f"var bool: b{i}_{j};", f"var bool: b{j}_{i};"]
            items += [
                f"constraint int_lin_le_reif([1, -1], [s{a}, s{b}], -{jobs[a][0]}, b{a}_{b});"
                for a, b in ((i, j), (j, i))
            ]
            items.append(f"constraint bool_clause([b{i}_{j}, b{j}_{i}], []);")
    items.append(f"constraint int_lin_eq({[w for _, w in jobs] + [-1]}, [{names}, cost], 0);")
    clock = best = 0
    for length, weight in sorted(jobs, key=lambda job: job[0] / job[1]):
        best, clock = best + weight * clock, clock + length
    return read_text("\n".join([*items, "solve minimize cost;"])), best


@pytest.mark.parametrize("no_learning", [False, True])
@pytest.mark.parametrize("threads", [2, 5])
def test_threads_prove_the_optimum(threads, no_learning):
    for seed in seeds(6):
        model, best = weighted_jobs(seed, 5 if no_learning else 7)
        solver = Solver(model, Options(seed=seed, threads=threads, no_learning=no_learning))
        found = []
        for step in solver.steps():
            assert solver.bound is None or solver.bound <= best
            if step:
                assert check(model, step.values) is None
                found.append(step.objective)
        assert found == sorted(set(found), reverse=True)
        assert (solver.complete, found[-1]) == (True, best)


def test_each_solution_comes_once():
    solver = Solver(read_text(pigeons(6, 6) + "solve satisfy;"), Options(threads=3))
    found = [step.values.tobytes() for step in solver.steps() if step]
    assert (len(found), len(set(found)), solver.complete) == (720, 720, True)


def test_clauses_and_solutions_pass_from_one_engine_to_another():
    model, best = weighted_jobs(1)
    teacher, pupil, loner = (
        open_session(model, Options(no_simplify=True)).engine for _ in range(3)
    )
    sender, receiver = Port(teacher), Port(pupil)
    plan = Slice("vsids", guided=True, restart=True)
    while teacher.search(plan) == Outcome.SOLUTION and teacher.solution()[model.objective] > best:
        pass
    assert pupil.adopt(teacher.solution(), best) == Outcome.OK
    assert pupil.root_bounds(model.objective)[1] < best
    outcome, message = sender.export()
    assert (outcome, len(message) > 100) == (Outcome.OK, True)
    assert len(sender.export()[1]) == 0
    receiver.receive(message)
    assert pupil.search(plan) == Outcome.EXHAUSTED
    while loner.search(plan) == Outcome.SOLUTION:
        pass
    assert pupil.statistics.failures < loner.statistics.failures


def test_threads_search_alike_with_and_without_free_search():
    text = "var 0..9: x; var 0..9: y; constraint int_lt(x, y);"
    text += "solve :: int_search([x, y], input_order, indomain_max, complete) minimize y;"
    followed, free = (
        [list(worker.portfolio.arms) for worker in Solver(read_text(text), options).workers]
        for options in (Options(threads=4), Options(threads=4, free_search=True))
    )
    assert followed == free
    assert all("guided" in arms for arms in followed)


def test_twelve_threads_with_their_longer_runs_prove_the_optimum():
    model, best = weighted_jobs(3)
    solver = Solver(model, Options(threads=12))
    assert all(check(model, step.values) is None for step in solver.steps() if step)
    assert (solver.complete, solver.best) == (True, best)
    assert [worker.session.run_scale for worker in solver.workers[:3]] == [1, 1, 4]
