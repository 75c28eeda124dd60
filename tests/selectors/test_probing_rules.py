import numpy as np
import pytest

from fzn_adaptive.engine.consistency_binding import (
    LEVELS,
    RELATION_COUNTS,
    TRIAL_COUNTS,
    ProbeCounts,
)
from fzn_adaptive.engine.engine import Switch
from fzn_adaptive.selectors import probing_rules as rules
from fzn_adaptive.selectors.clustering import fuzzy_c_means, memberships


def test_memberships_by_hand():
    """At distances 1 and 3 with fuzzifier 2, they are as 1 to 1/9."""
    found = memberships(np.array([[1.0], [4.0]]), np.array([[0.0], [4.0]]))
    assert found.ravel() == pytest.approx([0.9, 0.1, 0, 1])


def test_three_groups_are_found_in_order():
    points = np.array([[0.9, 0], [0.1, 1], [0.5, 0], [0.12, 1], [0.92, 0], [0.52, 0], [0.1, 1]])
    clusters = fuzzy_c_means(points, 3)
    assert clusters.labels.tolist() == [2, 0, 1, 0, 2, 1, 0]
    assert clusters.centres[:, 0] == pytest.approx([0.1067, 0.51, 0.91], abs=0.002)


@pytest.mark.parametrize("count", [1, 2, 50])
def test_equal_points_are_one_cluster(count):
    clusters = fuzzy_c_means(np.full((count, 5), 0.25), 3)
    assert clusters.labels.tolist() == [0] * count


def levels(*relations):
    """Each has 100 revisions: the fruitful ones, those by stage, and the deletions by stage."""
    counts = np.array([(100, *relation) for relation in relations], RELATION_COUNTS)
    return [LEVELS[level] for level in rules.classify_relations(counts).levels]


def test_rules_where_maxrpc_leads_in_the_high_cluster():
    assert levels(
        (2, (2, 1, 0, 0), (5, 1, 9, 0)),
        (3, (1, 2, 0, 0), (1, 5, 0, 0)),
        (40, (20, 20, 2, 0), (30, 30, 2, 0)),
        (41, (20, 21, 0, 0), (30, 30, 0, 0)),
        (90, (9, 9, 80, 0), (10, 10, 90, 0)),
        (91, (9, 9, 80, 0), (99, 10, 90, 0)),
    ) == ["bc", "ac", "h12", "ac", "maxrpc", "h12"]


def test_rules_where_maxrpc_leads_in_the_middle_cluster():
    assert levels(
        (0, (0, 0, 0, 0), (0, 0, 0, 0)),
        (45, (5, 5, 40, 0), (99, 5, 40, 0)),
        (95, (90, 90, 9, 0), (90, 90, 500, 0)),
    ) == ["ac", "maxrpc", "h12"]


def test_bsac_needs_more_than_half_of_its_calls():
    counts = np.array([(10, 6, 0), (10, 5, 0), (0, 0, 0)], TRIAL_COUNTS)
    assert rules.shaved_variables(counts).tolist() == [True, False, False]


def trial(bounds, domain, ticks=0):
    counts = np.array([(1000, bounds, 0), (1000, domain, ticks)], TRIAL_COUNTS)
    return {"value": np.zeros(1, TRIAL_COUNTS)[0], "bounds": counts[0], "domain": counts[1]}


SWITCH = Switch("all different", 0, ("value", "bounds", "domain"), "bounds")


def test_the_greatest_strength_that_often_adds_something_is_chosen():
    trials = [trial(0, 100), trial(100, 0), trial(1, 1)]
    assert rules.choose_strengths([SWITCH] * 3, trials) == ["domain", "bounds", "value"]


@pytest.mark.parametrize(
    ("fruitful", "ticks", "chosen"), [(60, 500, "domain"), (60, 700, "bounds"), (0, 0, "bounds")]
)
def test_on_a_budget_a_strength_must_earn_its_work(fruitful, ticks, chosen):
    counts = ProbeCounts(None, None, [trial(0, fruitful, ticks)], 100, 1000)
    assert rules.paying_strengths([SWITCH], counts) == [chosen]
