from functools import partial

import pytest

from fzn_adaptive.engine.consistency_binding import BatchCost
from fzn_adaptive.selectors.bandits import UpperConfidenceBound
from fzn_adaptive.selectors.depths import DepthBandits, ThriftyDepthBandits

NOTHING = BatchCost(0, 0, 0, 0)
UCB1 = partial(UpperConfidenceBound, 2, 2)


class Visits:
    """Visits one depth. `costs` has each level's subtree and, within that, its probes."""

    def __init__(self, bandits, costs, depth=1):
        self.bandits, self.costs, self.depth = bandits, costs, depth
        self.spent, self.work, self.probing = NOTHING, 0, 0
        self.qualities, self.refuted = {}, {}

    def batch(self):
        batch = self.bandits(self.depth, self.spent)
        cost, probes = self.costs[batch.level]
        cut = max(probes - batch.tick_limit, 0)
        cost, probes = cost - cut, probes - cut
        quality = batch.nodes * self.qualities.get(batch.level, 0)
        self.spent = BatchCost(batch.nodes, batch.nodes * cost, cost, batch.nodes * probes, quality)
        self.spent = self.spent._replace(refuted=batch.nodes * self.refuted.get(batch.level, 0))
        self.work += self.spent.cost
        self.probing += self.spent.probe_ticks
        return batch


def test_ucb1_by_hand():
    """The rewards are 0 and 0.9. ac comes back once sqrt(2 ln 6) > 0.9 + sqrt(2 ln 6 / 4)."""
    visits = Visits(DepthBandits(["ac", "poac"], UCB1), {"ac": (100, 0), "poac": (10, 5)})
    batches = [visits.batch() for _ in range(8)]
    assert [batch.level for batch in batches] == ["ac", *["poac"] * 4, "ac", "poac", "poac"]
    assert {batch.nodes for batch in batches} == {1}


def test_each_depth_learns_for_itself():
    bandits = DepthBandits(["ac", "poac"], UCB1)
    shallow = Visits(bandits, {"ac": (100, 0), "poac": (10, 5)})
    deep = Visits(bandits, {"ac": (1, 0), "poac": (10, 5)}, depth=2)
    for _ in range(300):
        shallow.batch(), deep.batch()
    assert [nodes.most_common(1)[0][0] for nodes in bandits.nodes_by_depth()] == ["poac", "ac"]


def thrifty(costs, **qualities):
    bandits = ThriftyDepthBandits(["lpp", "poac"], UCB1, lambda: 0.02 * visits.work)
    visits = Visits(bandits, costs)
    visits.qualities = qualities
    while visits.work < 10**7:
        visits.batch()
    return bandits, visits


def test_a_thousandfold_cost_stays_within_its_credit():
    bandits, visits = thrifty({"lpp": (100, 0), "poac": (100_000, 99_900)})
    assert 0 < visits.probing <= 0.02 * visits.work
    assert bandits.paying_levels() == []


def test_a_level_that_pays_is_free_of_the_budget():
    bandits, visits = thrifty({"lpp": (1000, 0), "poac": (300, 250)})
    assert visits.probing > 0.5 * visits.work
    assert bandits.paying_levels() == ["poac"]


def test_a_level_that_only_cuts_learning_short_does_not_pay():
    bandits, visits = thrifty({"lpp": (1000, 0), "poac": (300, 250)}, lpp=50, poac=20)
    assert visits.probing <= 0.02 * visits.work
    assert bandits.paying_levels() == []


@pytest.mark.parametrize("refutes", [False, True])
def test_the_relaxation_may_learn_less_only_if_it_refutes(refutes):
    bandits = ThriftyDepthBandits(["plain", "lp"], UCB1, lambda: 0.02 * visits.work)
    visits = Visits(bandits, {"plain": (1000, 0), "lp": (300, 250)})
    visits.qualities, visits.refuted = {"plain": 50, "lp": 20}, {"lp": refutes}
    while visits.work < 10**6:
        visits.batch()
    assert (visits.probing > 0.02 * visits.work) == refutes
    assert bandits.paying_levels() == ["lp"] * refutes
    assert bandits.relaxation_refutes == refutes
