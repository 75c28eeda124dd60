"""Rewards: what a play of an arm was worth, between 0 and 1."""

from math import inf, log1p, sqrt
from typing import NamedTuple, Protocol


class Play(NamedTuple):
    """What one play of an arm did."""

    work: float  # in ticks
    total_work: int  # of the whole search, this play included
    first_solution: bool = False
    objective_gain: int = 0
    bound_gain: int = 0
    gap: float = inf  # between objective and bound, before the play
    clause_merit: int = (
        0  # of the clauses that it learnt, weighted by what they are worth to a proof
    )
    log_pruned: float = -inf  # the search space that its failures ruled out
    log_space: float = 0.0  # the search space at its start

    @property
    def closing(self) -> float:
        """The share of the gap that its pace would close in the work done so far."""
        return min(self.bound_gain / max(self.gap, 1) * self.total_work / max(self.work, 1), 1.0)


class Reward(Protocol):
    def __call__(self, play: Play) -> float: ...


class PrunedSpace:
    """The share, on a logarithmic scale, of the space that failures ruled out (Wattez et al.)."""

    def __call__(self, play: Play) -> float:
        return min(max(play.log_pruned / play.log_space, 0.0), 1.0) if play.log_space else 0.0


class SubtreeCost:
    """1 - T / max T, over the subtrees that one depth has seen (Balafrej et al.).

    One huge subtree makes all other rewards nearly 1. On a `logarithmic` scale they stay apart.
    """

    def __init__(self, *, logarithmic: bool = False) -> None:
        self._scale = log1p if logarithmic else float
        self._greatest = 0.0

    def __call__(self, mean: float, peak: float) -> float:
        """For a batch of subtrees."""
        self._greatest = max(self._greatest, mean, peak)
        return 1 - self._scale(mean) / self._scale(self._greatest) if self._greatest else 1.0


class _Record:
    """Compares a rate with the best of late."""

    def __init__(self, fading: float) -> None:
        self._fading = fading
        self._best = 0.0

    def share(self, rate: float) -> float:
        self._best = max(self._best * self._fading, rate)
        return rate / self._best if rate else 0.0


class Progress:
    """Progress per unit of work, of whichever kind is greatest.

    Better solutions count most. Good clauses decide when nothing else moves. A rising bound counts
    as far as its pace would close the gap in the time spent so far. That pace seldom lasts, so it
    earns no more than the best clauses do.
    """

    BOUND = 0.14
    CLAUSES = 0.15
    CLAUSES_WHILE_UNSOLVED = 0.04  # they say little of who will find the first solution

    def __init__(self) -> None:
        self._gains = _Record(0.8)
        self._qualities = _Record(0.97)

    def __call__(self, play: Play) -> float:
        work = max(play.work, 1)
        gain = sqrt(self._gains.share(play.objective_gain / work))
        quality = self._qualities.share(play.clause_merit / work)
        quality *= self.CLAUSES if play.gap < inf else self.CLAUSES_WHILE_UNSOLVED
        return max(float(play.first_solution), gain, self.BOUND * play.closing, quality)
