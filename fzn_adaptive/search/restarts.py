"""Restart schedules: the number of conflicts in each run."""

from collections.abc import Iterator
from itertools import count, repeat

from fzn_adaptive.engine.engine import UNLIMITED


def luby() -> Iterator[int]:
    """1, 1, 2, 1, 1, 2, 4, ... by Knuth's reluctant doubling."""
    position, length = 1, 1
    while True:
        yield length
        if position & -position == length:
            position, length = position + 1, 1
        else:
            length *= 2


def _geometric(base: float) -> Iterator[float]:
    length = 1.0
    while True:
        yield length
        length = min(length * base, UNLIMITED)


def schedule(kind: str, base: float, scale: int) -> Iterator[int]:
    """`kind` is none, constant, linear, luby or geometric; only the last has a base."""
    factors: dict[str, Iterator[float]] = {
        "none": repeat(UNLIMITED),
        "constant": repeat(1),
        "linear": count(1),
        "luby": luby(),
        "geometric": _geometric(base),
    }
    return (min(int(scale * factor), UNLIMITED) for factor in factors[kind])
