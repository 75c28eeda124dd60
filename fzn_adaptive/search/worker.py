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
                yield from self._play_turn()
            self.portfolio.add(self._lineup.later_arms())
            while True:
                yield from self._play_turn()
                if self.steward:
                    self.steward.review()
        except SearchEnded as end:
            self.ending = end.outcome

    def _play_turn(self) -> Steps:
        yield from self._work_on_relaxation()
        for step in self.portfolio.play_turn():
            yield step
            # The turn of an arm that is alone may never end.
            if step is None and len(self._lineup.names) == 1:
                yield from self._work_on_relaxation()

    def _work_on_relaxation(self) -> Steps:
        root = self._lineup.root_relaxation
        while root and root.is_due():
            root.advance()
            if root.is_solved and self.steward:
                self.steward.offer_relaxation(root)
            yield None
