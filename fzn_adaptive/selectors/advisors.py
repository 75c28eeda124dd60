"""The advisors of Petrovic and Epstein (2006), and which of them may vote."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from fzn_adaptive.engine.advisors_binding import METRICS

if TYPE_CHECKING:
    from numpy.typing import NDArray

_SLOTS = tuple(f"{side}-{metric}" for metric in METRICS for side in ("min", "max"))
# A random metric needs only one advisor. That is the benchmark of its kind, and never votes.
_BENCHMARKS = {"max-random-variable": "benchmark-variable", "max-random-value": "benchmark-value"}

# By the engine's numbers, of which two have no name.
ADVISORS = {
    _BENCHMARKS.get(slot, slot): number
    for number, slot in enumerate(_SLOTS)
    if not slot.startswith("min-random")
}
JUDGES_VALUES = np.arange(len(_SLOTS)) > ADVISORS["benchmark-variable"]
IS_VOTER = np.array(["random" not in slot for slot in _SLOTS])
_BENCHMARK_OF = np.where(JUDGES_VALUES, ADVISORS["benchmark-value"], ADVISORS["benchmark-variable"])


def beats_benchmark(weights: NDArray[np.float64]) -> NDArray[np.bool_]:
    return np.asarray(IS_VOTER & (weights > weights[_BENCHMARK_OF]))


def voting_weights(by_name: Mapping[str, float]) -> NDArray[np.float64]:
    """For solving: zero for each advisor that has not done better than chance."""
    weights = np.zeros(len(_SLOTS))
    weights[[ADVISORS[name] for name in by_name]] = list(by_name.values())
    return np.where(beats_benchmark(weights), weights, 0)
