"""Fresh starts, each with an engine of its own."""

import numpy as np
import pytest

from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search import arms, builder
from fzn_adaptive.search.arms import multistart
from fzn_adaptive.search.parts.repertoire import Repertoire
from fzn_adaptive.search.session import SearchEnded
from fzn_adaptive.search.solver import Solver
from search.test_arms import after_first_solution, random_cover, solutions_within
from search.test_small_models import tour


@pytest.fixture(autouse=True)
def short_episodes(monkeypatch):
    monkeypatch.setattr(multistart, "_LEAST_PATIENCE", 100_000)
    monkeypatch.setattr(multistart, "_STALLED_SHARE", 0)
    monkeypatch.setattr(multistart, "_STALLED_CONFLICTS", 0)
    monkeypatch.setattr(multistart, "_LOADING_SHARE", 1000)


def arm_for(text):
    repertoire = Repertoire(after_first_solution(text), np.random.default_rng(1))
    return multistart.MultiStart(repertoire, builder._episode_portfolio), repertoire


def test_episodes_improve_the_incumbent_and_fill_the_pool():
    arm, repertoire = arm_for(tour(25))
    session = repertoire.session
    costs = [session.cost]
    while session.counts.ticks < 15_000_000:
        for solution in filter(None, arm.run()):
            assert check(session.model, solution.values) is None
            costs.append(solution.objective)
    assert costs == sorted(set(costs), reverse=True)
    assert costs[-1] < costs[0]
    assert len(repertoire.pool) > 1


def test_an_episode_that_exhausts_its_part_of_the_problem_proves_nothing(monkeypatch):
    monkeypatch.setattr(multistart, "_DISPLACED_SHARE", 1)
    text = random_cover(14)
    alone = Solver(read_text(text), Options(heuristics=("guided",)))
    solutions_within(alone, 10**8)
    for seed in range(8):
        arms = ("annotation", "multistart")
        solver = Solver(read_text(text), Options(heuristics=arms, bandit="round-robin", seed=seed))
        solutions_within(solver, 10**8)
        assert (solver.complete, solver.best) == (True, alone.best)
        assert solver.arms()["multistart"].work > 0


def test_its_claim_falls_as_episodes_confirm_the_incumbent(monkeypatch):
    monkeypatch.setattr(arms, "_FIRST_CLAIM_TICKS", 1e-9)
    monkeypatch.setattr(multistart, "_NARROW_GAP", 1e-9)
    arm, _ = arm_for(tour(7))
    first = arm.claim
    for _ in range(300):
        list(arm.run())
    assert 0 < arm.claim < first / 10


def test_a_stop_ends_an_episode():
    arm, repertoire = arm_for(tour(60))
    list(arm.run())
    repertoire.session.engine.stop()
    with pytest.raises(SearchEnded):
        list(arm.run())
