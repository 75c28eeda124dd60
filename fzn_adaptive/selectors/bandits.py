"""Multi-armed bandit policies. Rewards lie between 0 and 1."""

from collections.abc import Sequence
from math import log, sqrt
from typing import Protocol


class Policy(Protocol):
    def choose(self, available: Sequence[int]) -> int:
        """One of these arms."""

    def update(self, arm: int, reward: float) -> None:
        """After the arm has played."""


class Chance(Protocol):
    def random(self) -> float:
        """Uniform in [0, 1)."""


class Averages:
    """Mean rewards. Each play multiplies the weight of all earlier ones by `discount`."""

    def __init__(self, arms: int, discount: float) -> None:
        self._discount = discount
        self.plays = [0.0] * arms
        self._totals = [0.0] * arms

    def mean(self, arm: int) -> float:
        return self._totals[arm] / self.plays[arm] if self.plays[arm] else 0.0

    def choose(self, available: Sequence[int]) -> int:
        return max(available, key=self.mean)

    def restore(self, arm: int, plays: float, mean: float) -> None:
        self.plays[arm], self._totals[arm] = plays, plays * mean

    def update(self, arm: int, reward: float, weight: float = 1.0) -> None:
        """For `weight` plays with this mean reward."""
        if self._discount < 1:
            kept = self._discount**weight
            self.plays = [plays * kept for plays in self.plays]
            self._totals = [total * kept for total in self._totals]
        self.plays[arm] += weight
        self._totals[arm] += reward * weight


class UpperConfidenceBound(Averages):
    """UCB1 (Auer, Cesa-Bianchi and Fischer, 2002): mean + sqrt(exploration * ln t / n).

    With a discount below 1 it is D-UCB (Garivier and Moulines, 2011), for rewards that drift.
    `priors` scale each arm's exploration, so unlike its rewards they are never forgotten.
    """

    def __init__(
        self, arms: int, exploration: float, discount: float = 1.0, priors: Sequence[float] = ()
    ) -> None:
        super().__init__(arms, discount)
        self._explorations = [exploration * prior for prior in priors or [1] * arms]

    def score(self, arm: int) -> float:
        if not self.plays[arm]:
            return float("inf")
        doubt = log(sum(self.plays) + 1) / self.plays[arm]
        return self.mean(arm) + sqrt(self._explorations[arm] * doubt)

    def choose(self, available: Sequence[int]) -> int:
        return max(available, key=self.score)


class EpsilonGreedy(Averages):
    """A random arm with probability `epsilon`, and otherwise the best so far."""

    def __init__(self, arms: int, epsilon: float, chance: Chance, discount: float = 1.0) -> None:
        super().__init__(arms, discount)
        self._epsilon = epsilon
        self._chance = chance

    def choose(self, available: Sequence[int]) -> int:
        if self._chance.random() < self._epsilon:
            return available[int(self._chance.random() * len(available))]
        return super().choose(available)


class RoundRobin:
    def __init__(self) -> None:
        self._last = -1

    def choose(self, available: Sequence[int]) -> int:
        return min(available, key=lambda arm: (arm <= self._last, arm))

    def update(self, arm: int, reward: float) -> None:
        self._last = arm
