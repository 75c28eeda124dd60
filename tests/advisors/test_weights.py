"""Kappa, the examples and each weight update, by hand. Every weight starts at 0.05."""

from math import nan

import numpy as np
import pytest

from fzn_adaptive.engine.advisors_binding import TRACED_DECISION
from fzn_adaptive.learning.advisors.examples import Example, examples, kappa
from fzn_adaptive.learning.advisors.weights import (
    Criterion,
    DigressionLearner,
    Reinforcement,
    RelativeSupportLearner,
)
from fzn_adaptive.selectors.advisors import ADVISORS, IS_VOTER

SUPPORT = {"min-domain": 2.0, "max-degree": 0.5, "max-domain": -1.0}


def example(support=SUPPORT, **changes):
    supports = np.full(len(IS_VOTER), nan)
    supports[[ADVISORS[name] for name in support]] = list(support.values())
    usual = Example(True, False, supports, supports >= 2, 3, 4, 10, 0.5, 0)
    return usual._replace(**changes)


def gains(learner, names=SUPPORT):
    return pytest.approx([learner.ledger.weights[ADVISORS[name]] - 0.05 for name in names])


def rswl(*taught, **settings):
    learner = RelativeSupportLearner(Reinforcement(**settings))
    learner.learn(taught, 1)
    return learner


def test_kappa():
    assert kappa(5, 4, 0.5, 0.75) == pytest.approx(1)
    assert kappa(30, 8, 0.31, 0.34) == pytest.approx(0.898, abs=0.001)


def test_examples_from_a_trace():
    decisions = np.zeros(4, TRACED_DECISION)
    decisions["variable"], decisions["value"] = [0, 0, 1, 2], [5, 6, 7, 8]
    decisions["digression"], decisions["depth"] = [9, 0, 4, 0], [0, 0, 1, 1]
    decisions["value_choices"] = [3, 2, 2, 0]
    decisions[["open_variables", "relations", "tightness", "domain_size"]] = (5, 5, 0.75, 4)
    found = list(examples(decisions, np.array([6, 7, 8])))
    # The first variable failed, so only its second value is right. A backjump undid the next.
    assert [(e.is_of_value, e.is_correct, e.digression) for e in found] == [
        (False, False, 9),
        (True, False, 9),
        (True, True, 0),
        (False, True, 0),
    ]
    assert found[0].kappa == pytest.approx(1)
    assert np.isnan(found[0].support[ADVISORS["max-supports"]])
    assert found[1].support[ADVISORS["max-supports"]] == 0


def test_rswl_credits_relative_support_per_comment():
    assert gains(rswl(example())) == [2, 0.5, 0]
    assert gains(rswl(example(), example({"min-domain": 1.0}))) == [1.5, 0.5, 0]


@pytest.mark.parametrize(
    ("criterion", "counts"),
    [("depth<4", True), ("depth<3", False), ("kappa>0.4", True), ("kappa > .6", False)],
)
def test_rswl_criteria(criterion, counts):
    learner = rswl(example(), credit_when=Criterion.parse(criterion))
    assert gains(learner) == [2 * counts, 0.5 * counts, 0]


def test_rswl_scales():
    assert gains(rswl(example(), scale="kappa")) == [1.7, 0.425, 0]
    assert gains(rswl(example(), scale="choices")) == [8, 2, 0]
    assert gains(rswl(example(kappa=nan), scale="kappa")) == [2, 0.5, 0]


def test_rswl_penalties():
    wrong, always = example(is_correct=False), Criterion("always")
    assert gains(rswl(wrong)) == [0, 0, 0]
    assert gains(rswl(wrong, penalty_when=always)) == [-2, -0.5, 0]
    assert gains(rswl(wrong, penalty_when=always, scale="choices")) == [-12, -3, 0]


def test_weight_factors():
    learner = rswl(example(), credit_factor=2, penalty_when=Criterion("always"), penalty_factor=1)
    assert gains(learner) == [2 * 1.95, 0.5 * 1.95, 0]
    learner.learn([example()], 1)  # the weights are 3.95 and 1.025, both above 2 - 1
    assert gains(learner) == [(3.9 + 2) / 2, (0.975 + 0.5) / 2, 0]
    learner.learn([example(is_correct=False)], 1)  # now they are 3 and 0.7875
    assert gains(learner) == [(5.9 - 2 * 4) / 3, (1.475 - 0.5 * 1.7875) / 3, 0]


@pytest.mark.parametrize(("shares", "takers"), [((0.4,), 42), ((0.4, 0.25), 24)])
def test_a_failure_shares_the_weights_above_the_benchmark(shares, takers):
    learner = rswl(example({**SUPPORT, "benchmark-variable": 1.0}), shares=shares)
    learner.end_task(solved=True)
    assert gains(learner) == [2, 0.5, 0]
    learner.end_task(solved=False)
    gift = 0.4 * 2.05 / takers
    assert gains(learner) == [2 - 0.4 * 2.05 + gift, 0.5 + gift, gift]
    assert gains(learner, ["benchmark-variable", "max-supports"]) == [1, gift * (takers == 42)]


def test_dwl_rewards_by_the_size_of_the_tree():
    learner = DigressionLearner()
    learner.learn([example()], 50)
    assert gains(learner) == [1, 0, 0]
    learner.learn([example(), example({"max-supports": 2.0}, is_of_value=True)], 200)
    assert gains(learner, ["min-domain", "max-supports"]) == [(1 + 0.25) / 2, 0.75]
    learner.learn([example(is_correct=False, digression=80)], 100)
    assert gains(learner) == [(1.25 - 0.8) / 3, 0, 0]


def test_dwl_restarts_after_four_failures_in_seven():
    learner = DigressionLearner()
    learner.learn([example()], 50)
    for solved in (False, True, True, True, True, False, False, False):
        learner.end_task(solved=solved)
    assert gains(learner) == [1, 0, 0]
    learner.end_task(solved=False)
    assert gains(learner) == [0, 0, 0]
