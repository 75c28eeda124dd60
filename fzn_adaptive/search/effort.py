"""What engines and arms have done, summed over threads and over the stages of a solve."""

from __future__ import annotations

from collections.abc import Iterable
from operator import add
from typing import NamedTuple

_ALIKE_IN_ALL_ENGINES = ("variables", "bool_variables", "propagators", "clauses", "peak_depth")


class ArmTotals(NamedTuple):
    work: int = 0
    solutions: int = 0
    turns: int = 0
    rewards: float = 0


class Effort(NamedTuple):
    counts: dict[str, int]  # the engines' statistics
    arms: dict[str, ArmTotals]

    @staticmethod
    def total(efforts: Iterable[Effort]) -> Effort:
        counts: dict[str, int] = {}
        arms: dict[str, ArmTotals] = {}
        for effort in efforts:
            for field, count in effort.counts.items():
                combine = max if field in _ALIKE_IN_ALL_ENGINES else add
                counts[field] = combine(counts.get(field, 0), count)
            for name, totals in effort.arms.items():
                arms[name] = ArmTotals._make(map(add, arms.get(name, ArmTotals()), totals))
        return Effort(counts, arms)
