"""One bandit per depth picks the consistency level (Balafrej, Bessiere and Paparrizou, 2015)."""

from collections import Counter
from collections.abc import Callable, Sequence

from fzn_adaptive.engine.consistency_binding import Batch, BatchCost
from fzn_adaptive.engine.engine import UNLIMITED
from fzn_adaptive.selectors.bandits import Averages
from fzn_adaptive.selectors.rewards import SubtreeCost


class _Depth:
    def __init__(self, policy: Averages, reward: SubtreeCost, arms: int) -> None:
        self.policy = policy
        self.reward = reward
        self.arm = 0  # of the batch under way
        self.nodes = [0] * arms
        self.costs = [0.0] * arms
        self.qualities = [0] * arms
        self.refuted = [0] * arms

    def mean_cost(self, arm: int) -> float:
        return self.costs[arm] / max(self.nodes[arm], 1)


class DepthBandits:
    """A depth's first nodes are chosen one by one. Later ones come in small batches, for speed."""

    _NODES_PER_EXTRA = 256  # a batch grows by one for every so many nodes that the depth has had

    def __init__(
        self,
        levels: Sequence[str],
        new_policy: Callable[[], Averages],
        new_reward: Callable[[], SubtreeCost] = SubtreeCost,
    ) -> None:
        self.levels = levels
        self._new_reward = new_reward
        self._new_policy = new_policy
        self._depths: list[_Depth] = []
        self._arms = range(len(levels))

    def __call__(self, depth: int, spent: BatchCost) -> Batch:
        while depth > len(self._depths):
            self._depths.append(_Depth(self._new_policy(), self._new_reward(), len(self.levels)))
        at = self._depths[depth - 1]
        if spent.nodes:
            at.nodes[at.arm] += spent.nodes
            at.costs[at.arm] += spent.cost
            at.qualities[at.arm] += spent.quality
            at.refuted[at.arm] += spent.refuted
            reward = at.reward(spent.cost / spent.nodes, spent.greatest)
            at.policy.update(at.arm, reward, spent.nodes)
        return self._next_batch(at, spent)

    def nodes_by_depth(self) -> list[Counter[str]]:
        """From depth 1 on, those of the finished batches."""
        return [Counter(dict(zip(self.levels, at.nodes, strict=True))) for at in self._depths]

    def _next_batch(self, at: _Depth, spent: BatchCost) -> Batch:
        at.arm = at.policy.choose(self._arms)
        return Batch(self.levels[at.arm], 1 + sum(at.nodes) // self._NODES_PER_EXTRA)


class ThriftyDepthBandits(DepthBandits):
    """The first level is the cheap one. The others are tried on credit, until one of them pays.

    A level pays at a depth while its subtrees cost clearly less than those of the first. They must
    also yield as much in learnt clauses, or all it does is to jump out of them sooner. No node may
    probe for longer than a usual subtree takes, as it could not make up for that.
    """

    _NODES_PER_EXTRA = 8
    _EVIDENCE = 16  # nodes
    _PAYING_COST = 0.7
    _FAIR_RATIO = 8
    _NODES_PER_REFUTATION = 8

    def __init__(
        self, levels: Sequence[str], new_policy: Callable[[], Averages], credit: Callable[[], float]
    ) -> None:
        """`credit` gives the ticks that all exploring may have taken by now."""
        super().__init__(levels, new_policy)
        self.explored = 0  # ticks, with those that the batches under way may still take
        self._credit = credit
        self._reserved: dict[_Depth, int] = {}
        self._relaxed_nodes = self._refuted_nodes = 0

    @property
    def relaxation_refutes(self) -> bool:
        """Often enough, over all depths."""
        return self._NODES_PER_REFUTATION * self._refuted_nodes > self._relaxed_nodes

    def _next_batch(self, at: _Depth, spent: BatchCost) -> Batch:
        if self.levels[at.arm] == "lp":
            self._relaxed_nodes += spent.nodes
            self._refuted_nodes += spent.refuted
        if at in self._reserved:
            self.explored += spent.probe_ticks - self._reserved.pop(at)
        usual = int(at.mean_cost(0))
        best = self._cheapest(at)
        nodes = 1 + at.nodes[best] // self._NODES_PER_EXTRA
        at.arm = at.policy.choose(self._arms) if at.nodes[0] >= self._EVIDENCE else 0
        if at.arm not in (0, best) and usual <= self._credit() - self.explored:
            self._reserved[at] = usual
            self.explored += usual
            return Batch(self.levels[at.arm], 1, usual)
        # Where another level pays, the first keeps a few nodes, so that the comparison stays fair.
        if at.arm != 0 or self._FAIR_RATIO * at.nodes[0] > at.nodes[best]:
            at.arm = best
        tick_limit = usual if at.arm else UNLIMITED
        return Batch(self.levels[at.arm], nodes if at.arm == best else 1, tick_limit)

    def paying_levels(self) -> list[str]:
        best = {self._cheapest(at) for at in self._depths}
        return [self.levels[arm] for arm in sorted(best) if arm]

    def _cheapest(self, at: _Depth) -> int:
        return min(self._arms, key=lambda arm: self._proven_cost(at, arm))

    def _proven_cost(self, at: _Depth, arm: int) -> float:
        if arm == 0:
            return self._PAYING_COST * at.mean_cost(0)
        learns_enough = at.qualities[arm] * at.nodes[0] >= at.qualities[0] * at.nodes[arm]
        # The relaxation refutes in one conflict what would have taken many, if it refutes at all.
        learns_enough |= self._NODES_PER_REFUTATION * at.refuted[arm] >= at.nodes[arm]
        is_proven = learns_enough and at.nodes[arm] >= self._EVIDENCE
        return at.mean_cost(arm) if is_proven else float("inf")
