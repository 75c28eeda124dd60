"""The ways to search that the bandit chooses among."""

from math import log2
from typing import Protocol, TypeGuard

from fzn_adaptive.search.session import Session, Steps

_FIRST_CLAIM_TICKS = 100_000_000


class Arm(Protocol):
    name: str
    proves: bool  # left to itself, it would complete the search

    @property
    def clause_worth(self) -> float:
        """What its learnt clauses count for, as progress towards a proof."""

    def is_available(self) -> bool: ...

    def run(self) -> Steps:
        """One run, from a restart."""


class Claimant(Arm, Protocol):
    """An arm whose rewards come too seldom for a bandit, which would hardly let it play."""

    @property
    def claim(self) -> float:
        """The share of the work that it gets at the least, while it is available."""


def growing_claim(session: Session, per_doubling: float, greatest: float) -> float:
    """Nothing at first, and more with each doubling of the work."""
    return min(per_doubling * log2(max(session.counts.ticks / _FIRST_CLAIM_TICKS, 1)), greatest)


def has_claim(arm: Arm) -> TypeGuard[Claimant]:
    return hasattr(type(arm), "claim")
