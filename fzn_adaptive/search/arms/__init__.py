"""The ways to search that the bandit chooses among."""

from typing import Protocol

from fzn_adaptive.search.session import Steps


class Arm(Protocol):
    name: str
    proves: bool  # left to itself, it would complete the search

    @property
    def merit(self) -> float:
        """What its learnt clauses count for, as progress towards a proof."""

    def is_available(self) -> bool: ...

    def run(self) -> Steps:
        """One run, from a restart."""
