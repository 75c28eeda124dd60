"""One engine's search: the arms take turns until it ends."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.search.judge import Judge
from fzn_adaptive.search.lineup import Lineup
from fzn_adaptive.search.session import SearchEnded, Session, Steps

if TYPE_CHECKING:
    from fzn_adaptive.search.consistency.steward import Steward

# The work that the complete arms do by themselves first: about what the others take to set up.
WARM_UP_TICKS = 1_000_000


class Worker:
    def __init__(self, session: Session, lineup: Lineup, judge: Judge) -> None:
        self.session = session
        self.portfolio = lineup.portfolio(judge)
        self.steward: Steward | None = lineup.steward()
        self.ending: Outcome | None = None
        self._lineup = lineup

    def steps(self) -> Steps:
        counts = self.session.counts
        warm = counts.ticks + WARM_UP_TICKS
        try:
            if self.steward:
                self.steward.start()
                yield None
            while counts.ticks < warm:
                yield from self.portfolio.play_turn()
            self.portfolio.add(self._lineup.later_arms())
            while True:
                yield from self.portfolio.play_turn()
                if self.steward:
                    self.steward.review()
        except SearchEnded as end:
            self.ending = end.outcome
