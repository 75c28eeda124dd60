"""The paired test: does a profile beat the defaults on instances that played no part in it?

If it made no difference, each duel could as well have gone the other way by the same margin. So
the p-value is the chance of so good a total when the margins get random signs (Fisher's
randomisation test). That is exact for any number of duels, also if the budget has decided the
number: a duel takes as long whichever side wins it.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Literal, NamedTuple

SIGNIFICANCE = 0.1  # one-sided, so four duels can be enough
CLEAR_SHARE = 0.55  # of the points; a smaller gain is not worth a change
_LOSING_SHARE = 0.4
_MANY_INSTANCES = 8
_STEPS = 200  # margins are rounded to so many parts of a point


class Verdict(NamedTuple):
    word: Literal["helps", "harms", "cannot tell"]
    share: float = 0.5  # of the points
    duels: int = 0
    p_value: float = 1  # in the direction of the share


def judge(duels: Sequence[tuple[str, float]], *, has_won_race: bool = True) -> Verdict:
    """From the instance of each duel, and the profile's share of its point."""
    if not duels:
        return Verdict("cannot tell")
    by_instance = defaultdict(list)
    for instance, points in duels:
        by_instance[instance].append(points)
    means = [fmean(points) for points in by_instance.values()]
    # Seeds say nothing about other data. With few instances, those must at least agree.
    has_many = len(means) >= _MANY_INSTANCES
    units = means if has_many else [points for _, points in duels]
    share = fmean(units)
    side = 1 if share >= 0.5 else -1
    chance = p_value([side * (points - 0.5) for points in units])
    agree = has_many or all(0.5 + side * (mean - 0.5) >= _LOSING_SHARE for mean in means)
    if len(means) == 1 and side > 0:  # then only the race can show a gain on a second instance
        agree = has_won_race
    if chance > SIGNIFICANCE or max(share, 1 - share) < CLEAR_SHARE or not agree:
        return Verdict("cannot tell", share, len(duels), chance)
    return Verdict("helps" if side > 0 else "harms", share, len(duels), chance)


def p_value(margins: Sequence[float]) -> float:
    """The chance that random signs give the margins at least the sum that they have."""
    steps = [round(margin * _STEPS) for margin in margins]
    ways = Counter({0: 1})
    for step in steps:
        before, ways = ways, Counter()
        for total, count in before.items():
            ways[total + step] += count
            ways[total - step] += count
    observed = sum(steps)
    return sum(count for total, count in ways.items() if total >= observed) / ways.total()
