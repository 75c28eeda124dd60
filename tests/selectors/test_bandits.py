from math import log, sqrt

import pytest

from fzn_adaptive.selectors.bandits import EpsilonGreedy, RoundRobin, UpperConfidenceBound


class Scripted:
    def __init__(self, *draws):
        self._draws = iter(draws)

    def random(self):
        return next(self._draws)


def test_ucb_tries_each_arm_first():
    policy = UpperConfidenceBound(3, exploration=8)
    order = []
    for _ in range(3):
        order.append(policy.choose([0, 1, 2]))
        policy.update(order[-1], 1.0)
    assert order == [0, 1, 2]


def test_ucb_scores_are_the_papers():
    policy = UpperConfidenceBound(2, exploration=8)
    for arm, reward in [(0, 0.9), (0, 0.7), (1, 0.2)]:
        policy.update(arm, reward)
    # The fourth run: 0.8 + sqrt(8 ln 4 / 2) against 0.2 + sqrt(8 ln 4 / 1).
    assert [policy.score(0), policy.score(1)] == pytest.approx([3.1548, 3.5302], abs=1e-4)
    assert policy.choose([0, 1]) == 1
    assert policy.choose([0]) == 0


def test_discounting_weighs_old_and_long_plays():
    policy = UpperConfidenceBound(2, exploration=1, discount=0.5)
    policy.update(0, 1.0)
    policy.update(1, 0.5, weight=2)  # arm 0 keeps a quarter of its play
    policy.update(0, 0.0)  # and then an eighth, beside the new one
    assert policy.plays == [1.125, 1.0]
    assert policy.mean(0) == pytest.approx(1 / 9)
    assert policy.score(1) == pytest.approx(0.5 + sqrt(log(3.125)))


def test_a_forgetful_bandit_follows_a_change_of_the_best_arm():
    def late_plays_of_second_arm(discount):
        policy = UpperConfidenceBound(2, exploration=0.02, discount=discount)
        chosen = []
        for turn in range(600):
            chosen.append(policy.choose([0, 1]))
            policy.update(chosen[-1], [(0.9, 0.1), (0.3, 0.6)][turn >= 400][chosen[-1]])
        return sum(chosen[500:])

    assert late_plays_of_second_arm(0.98) > 90
    assert late_plays_of_second_arm(1.0) == 0


def test_epsilon_is_the_chance_of_a_random_arm():
    policy = EpsilonGreedy(3, 0.9, Scripted(0.95, 0.89, 0.7, 0.0, 0.0))
    for arm, reward in [(0, 0.5), (1, 0.9), (1, 0.3), (2, 0.55)]:
        policy.update(arm, reward)
    assert [policy.choose([0, 1, 2]) for _ in range(3)] == [1, 2, 0]


def test_round_robin_skips_what_is_unavailable():
    policy = RoundRobin()
    order = []
    for available in ([0, 1, 2], [0, 2], [0, 1, 2], [0, 1, 2]):
        order.append(policy.choose(available))
        policy.update(order[-1], 0.0)
    assert order == [0, 2, 0, 1]


def test_a_prior_scales_exploration_only():
    policy = UpperConfidenceBound(2, exploration=2, priors=[1, 4])
    policy.update(0, 0.5)
    policy.update(1, 0.5)
    assert policy.score(1) - 0.5 == pytest.approx(2 * (policy.score(0) - 0.5))
