"""DWL and RSWL. A weight is an advisor's reinforcement per example on which it has commented."""

import re
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from math import isnan
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from fzn_adaptive.learning.advisors.examples import Example
from fzn_adaptive.selectors.advisors import ADVISORS, IS_VOTER, JUDGES_VALUES, beats_benchmark

INITIAL_WEIGHT = 0.05
KAPPA_SCALE = 1.7  # so that the credit at kappa 0.6 is about the relative support itself


class Ledger:
    def __init__(self) -> None:
        self._totals = np.zeros(len(IS_VOTER))
        self._comments = np.zeros(len(IS_VOTER))

    @property
    def weights(self) -> NDArray[np.float64]:
        return INITIAL_WEIGHT + self._totals / np.maximum(self._comments, 1)

    @weights.setter
    def weights(self, weights: NDArray[np.float64]) -> None:
        self._totals = (weights - INITIAL_WEIGHT) * np.maximum(self._comments, 1)

    def by_name(self) -> dict[str, float]:
        return {name: round(float(self.weights[number]), 4) for name, number in ADVISORS.items()}

    def enter(self, example: Example, reinforcement: NDArray[np.float64]) -> None:
        self._totals += reinforcement
        self._comments += ~np.isnan(example.support)


class Learner(Protocol):
    ledger: Ledger

    def learn(self, examples: Iterable[Example], nodes: int) -> None:
        """From one solution, which took so many nodes to find."""

    def end_task(self, *, solved: bool) -> None: ...


class DigressionLearner:
    """DWL. An advisor supports the choices that have its greatest strength."""

    _LEAST_VALUE_CREDIT = 0.1
    _fewest_nodes: int

    def __init__(self) -> None:
        self._start_over()

    def learn(self, examples: Iterable[Example], nodes: int) -> None:
        nodes = max(nodes, 1)
        self._fewest_nodes = min(self._fewest_nodes or nodes, nodes)
        # A short search speaks for its variables. Its values may just have had it easy.
        shortness = self._fewest_nodes / nodes
        for example in examples:
            if not example.is_correct:
                amount = -example.digression / nodes
            elif example.is_of_value:
                amount = max(1 - shortness, self._LEAST_VALUE_CREDIT)
            else:
                amount = shortness
            self.ledger.enter(example, np.where(example.is_top, amount, 0.0))

    def end_task(self, *, solved: bool) -> None:
        self._recent.append(solved)
        if self._recent.count(False) >= 4:
            self._start_over()

    def _start_over(self) -> None:
        self.ledger = Ledger()
        self._fewest_nodes = 0
        self._recent: deque[bool] = deque(maxlen=7)


class Criterion(NamedTuple):
    """When an example counts. Where kappa is not defined, a criterion on it always holds."""

    measure: str  # depth, kappa, always or never
    is_upper_bound: bool = False
    bound: float = 0

    @classmethod
    def parse(cls, text: str) -> "Criterion":
        if text in ("always", "never"):
            return cls(text)
        if found := re.fullmatch(r"\s*(depth|kappa)\s*([<>])\s*(\d+\.?\d*|\.\d+)\s*", text):
            return cls(found[1], found[2] == "<", float(found[3]))
        raise ValueError(f"'{text}' is not always, never, or of the form depth<10 or kappa>0.6")

    def holds(self, example: Example) -> bool:
        if self.measure in ("always", "never"):
            return self.measure == "always"
        value = example.depth if self.measure == "depth" else example.kappa
        return isnan(value) or (value < self.bound if self.is_upper_bound else value > self.bound)


@dataclass(frozen=True)
class Reinforcement:
    """The settings of RSWL."""

    credit_when: Criterion = Criterion("depth", True, 10)  # noqa: RUF009
    penalty_when: Criterion = Criterion("never")  # noqa: RUF009
    scale: str = "none"  # or kappa, or choices
    credit_factor: float | None = None  # the weight factors
    penalty_factor: float | None = None
    shares: tuple[float, ...] = (0.4,)  # one among all advisors, or one per kind


class RelativeSupportLearner:
    """RSWL. An advisor supports a choice as far as it prefers it to the average one."""

    def __init__(self, settings: Reinforcement) -> None:
        self.ledger = Ledger()
        self._settings = settings

    def learn(self, examples: Iterable[Example], nodes: int) -> None:
        weights = self.ledger.weights  # those that made the decisions
        for example in examples:
            support = np.fmax(example.support, 0)
            rate = self._credit if example.is_correct else self._penalty
            self.ledger.enter(example, support * rate(example, weights))

    def end_task(self, *, solved: bool) -> None:
        """A failure spreads part of the high weights over all (Herbster and Warmuth, 1998)."""
        if solved:
            return
        shares, weights = self._settings.shares, self.ledger.weights
        groups = [IS_VOTER] if len(shares) == 1 else [~JUDGES_VALUES, JUDGES_VALUES]
        givers = beats_benchmark(weights)
        for share, group in zip(shares, groups, strict=True):
            given = share * np.fmax(weights, 0) * (givers & group)
            weights += (group & IS_VOTER) * given.sum() / (group & IS_VOTER).sum() - given
        self.ledger.weights = weights

    def _credit(self, example: Example, weights: NDArray[np.float64]) -> NDArray[np.float64]:
        settings = self._settings
        scale = float(settings.credit_when.holds(example))
        if settings.scale == "choices":
            scale *= example.choices
        elif settings.scale == "kappa" and not isnan(example.kappa):
            scale *= KAPPA_SCALE * example.kappa
        factor = settings.credit_factor
        return scale * (np.ones_like(weights) if factor is None else np.fmax(factor - weights, 1))

    def _penalty(self, example: Example, weights: NDArray[np.float64]) -> NDArray[np.float64]:
        settings = self._settings
        scale = -float(settings.penalty_when.holds(example))
        if settings.scale == "choices":
            scale *= max(example.initial_choices - example.choices, 0)
        factor = settings.penalty_factor
        return scale * (np.ones_like(weights) if factor is None else np.fmax(factor + weights, 1))
