"""Multi-armed bandit policies. Rewards lie between 0 and 1."""

from math import log, sqrt


class UpperConfidenceBound:
    """UCB1 (Auer, Cesa-Bianchi and Fischer, 2002): mean + sqrt(exploration * ln t / n)."""

    def __init__(self, arms: int, exploration: float = 2.0) -> None:
        self._exploration = exploration
        self._plays = [0] * arms
        self._totals = [0.0] * arms

    def choose(self) -> int:
        if 0 in self._plays:
            return self._plays.index(0)
        spread = self._exploration * log(sum(self._plays))
        scores = [
            total / plays + sqrt(spread / plays)
            for total, plays in zip(self._totals, self._plays, strict=True)
        ]
        return scores.index(max(scores))

    def update(self, arm: int, reward: float) -> None:
        self._plays[arm] += 1
        self._totals[arm] += reward
