"""How much of a solution a neighbourhood frees."""

from math import sqrt

_LEAST_SHARE, GREATEST_SHARE = 0.001, 0.95


def resized(free_share: float, runs: int, *, grows: bool) -> float:
    """By ever smaller steps. It settles where half of the neighbourhoods are exhausted."""
    factor = 1 + max(1 / sqrt(runs + 1), 0.1)
    return min(max(free_share * (factor if grows else 1 / factor), _LEAST_SHARE), GREATEST_SHARE)
