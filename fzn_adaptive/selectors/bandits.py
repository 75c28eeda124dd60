"""Multi-armed bandit policies. Rewards lie between 0 and 1."""

from collections.abc import Sequence
from math import log, sqrt
from typing import Protocol


class Policy(Protocol):
    def choose(self, available: Sequence[int]) -> int:
        """One of these arms."""

    def update(self, arm: int, reward: float, weight: float = 1.0) -> None:
        """`weight` is the length of the play, where 1 is an ordinary one."""


class Chance(Protocol):
    def random(self) -> float:
        """Uniform in [0, 1)."""


class _Averages:
    """Mean rewards. Each play multiplies the weight of all earlier ones by `discount`."""

    def __init__(self, arms: int, discount: float) -> None:
        self._discount = discount
        self.plays = [0.0] * arms
        self._totals = [0.0] * arms

    def mean(self, arm: int) -> float:
        return self._totals[arm] / self.plays[arm] if self.plays[arm] else 0.0

    def update(self, arm: int, reward: float, weight: float = 1.0) -> None:
        if self._discount < 1:
            kept = self._discount**weight
            self.plays = [plays * kept for plays in self.plays]
            self._totals = [total * kept for total in self._totals]
        self.plays[arm] += weight
        self._totals[arm] += reward * weight


class UpperConfidenceBound(_Averages):
    """UCB1 (Auer, Cesa-Bianchi and Fischer, 2002): mean + sqrt(exploration * ln t / n).

    With a discount below 1 it is D-UCB (Garivier and Moulines, 2011), for rewards that drift.
    """

    def __init__(self, arms: int, exploration: float, discount: float = 1.0) -> None:
        super().__init__(arms, discount)
        self._exploration = exploration

    def score(self, arm: int) -> float:
        if not self.plays[arm]:
            return float("inf")
        return self.mean(arm) + sqrt(self._exploration * log(sum(self.plays) + 1) / self.plays[arm])

    def choose(self, available: Sequence[int]) -> int:
        return max(available, key=self.score)


class EpsilonGreedy(_Averages):
    """A random arm with probability `epsilon`, and otherwise the best so far."""

    def __init__(self, arms: int, epsilon: float, chance: Chance, discount: float = 1.0) -> None:
        super().__init__(arms, discount)
        self._epsilon = epsilon
        self._chance = chance

    def choose(self, available: Sequence[int]) -> int:
        if self._chance.random() < self._epsilon:
            return available[int(self._chance.random() * len(available))]
        return max(available, key=self.mean)


class RoundRobin:
    def __init__(self) -> None:
        self._last = -1

    def choose(self, available: Sequence[int]) -> int:
        return min(available, key=lambda arm: (arm <= self._last, arm))

    def update(self, arm: int, reward: float, weight: float = 1.0) -> None:
        self._last = arm
