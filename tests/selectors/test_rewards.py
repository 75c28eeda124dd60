from math import log

import pytest

from fzn_adaptive.selectors.rewards import Play, Progress, PrunedSpace, SubtreeCost


def test_pruned_space_is_a_ratio_of_logarithms():
    reward = PrunedSpace()
    assert reward(Play(1, 1, log_pruned=log(3 + 5), log_space=log(64))) == pytest.approx(0.5)
    assert reward(Play(1, 1, log_space=log(64))) == 0  # no failure
    assert reward(Play(1, 1, log_pruned=0, log_space=0)) == 0  # nothing to search


def test_gains_are_held_against_the_best_recent_rate():
    reward = Progress()
    assert reward(Play(100, 100, first_solution=True)) == 1
    assert reward(Play(100, 200, objective_gain=50)) == 1
    # The record of 0.5 per tick has faded to 0.4.
    assert reward(Play(200, 400, objective_gain=20)) == pytest.approx((0.1 / 0.4) ** 0.5)
    assert reward(Play(100, 500)) == 0


def test_a_bound_counts_by_its_pace():
    # A fiftieth of the gap in a tenth of the time.
    assert Progress()(Play(100, 1000, bound_gain=2, gap=100)) == pytest.approx(Progress.BOUND / 5)
    assert Progress()(Play(100, 1000, bound_gain=90, gap=100)) == Progress.BOUND
    assert Progress()(Play(100, 1000, bound_gain=90)) == 0  # no solution yet


def test_clauses_count_only_when_nothing_moves():
    reward = Progress()
    assert reward(Play(100, 100, gap=9, clause_merit=400)) == Progress.CLAUSES
    assert reward(Play(100, 200, gap=9, clause_merit=97)) == pytest.approx(Progress.CLAUSES / 4)
    assert reward(Play(100, 300, gap=9, clause_merit=400, objective_gain=1)) == 1
    assert Progress()(Play(100, 100, clause_merit=400)) == Progress.CLAUSES_WHILE_UNSOLVED


def test_a_subtree_is_judged_against_the_costliest_so_far():
    reward = SubtreeCost()
    assert [reward(work, work) for work in (40, 10, 80, 20)] == [0, 0.75, 0, 0.75]
    assert reward(50, 200) == 0.75


def test_on_a_logarithmic_scale_small_subtrees_stay_apart():
    reward = SubtreeCost(logarithmic=True)
    assert [reward(work, work) for work in (9999, 99, 9)] == pytest.approx([0, 0.5, 0.75])
