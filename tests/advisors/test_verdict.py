from itertools import product

import pytest

from fzn_adaptive.learning.profiles.verdict import SIGNIFICANCE, judge, p_value


def on(instance, *points):
    return [(instance, share) for share in points]


@pytest.mark.parametrize(
    ("duels", "word"),
    [
        ([], "cannot tell"),
        (on("a", 1, 1, 1), "cannot tell"),
        (on("a", 1, 1, 1, 1), "helps"),
        (on("a", 0, 0.2, 0, 0.3), "harms"),
        (on("a", 1, 1, 1, 1, 0), "cannot tell"),
        (on("a", 1, 1, 1, *[0.5] * 20), "cannot tell"),
        (on("a", *[0.52] * 30), "cannot tell"),  # sure, but too small to matter
        (on("a", *[1] * 20) + on("b", 0.5), "helps"),
        (on("a", *[1] * 20) + on("b", 0.2), "cannot tell"),
        ([(name, 1) for name in "abcdefg"] + on("h", 0), "helps"),
        # Among many instances, more seeds are no more evidence.
        (([(name, 1) for name in "abcde"] + [(name, 0) for name in "fgh"]) * 50, "cannot tell"),
    ],
)
def test_the_verdict(duels, word):
    assert judge(duels).word == word


def test_a_gain_on_one_instance_alone_is_not_enough():
    wins, losses = on("a", *[1] * 9), on("a", *[0] * 9)
    assert judge(wins, has_won_race=False).word == "cannot tell"
    assert judge(wins + on("b", 1), has_won_race=False).word == "helps"
    assert judge(losses, has_won_race=False).word == "harms"


def test_the_p_value_counts_the_signs_that_do_as_well():
    margins = [5, -2, 3, 0, 5, 1, -1]
    sums = [sum(signed) for signed in product(*([m, -m] for m in margins))]
    expected = sum(total >= sum(margins) for total in sums) / len(sums)
    assert p_value([margin / 10 for margin in margins]) == expected


@pytest.mark.parametrize("margins", [[0.5] * 4, [0.5] * 7, [0.1, 0.5, 0.2, 0.3, 0, 0.4, 0.1, 0.5]])
def test_a_profile_that_makes_no_difference_seldom_helps(margins):
    outcomes = list(product(*([0.5 + m, 0.5 - m] for m in margins)))
    helped = sum(judge(on("a", *points)).word == "helps" for points in outcomes)
    assert 0 < helped / len(outcomes) <= SIGNIFICANCE
