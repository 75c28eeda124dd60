"""One engine's search: the arms take turns until it ends."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.options import Options
from fzn_adaptive.search.bandit import Bandit, PlugIns
from fzn_adaptive.search.builder import PortfolioBuilder
from fzn_adaptive.search.session import SearchEnded, Session, Steps

if TYPE_CHECKING:
    from fzn_adaptive.search.consistency.controller import ConsistencyController
    from fzn_adaptive.search.profile import ConsistencyRecord, Profile

# The work that the complete arms do by themselves first: about what the others take to set up.
WARM_UP_TICKS = 1_000_000
# The relaxation of a flow or a knapsack all but solves it, and one plain descent collects that.
_ROUNDING = Slice("rounding", conflicts=10)


class Worker:
    def __init__(self, session: Session, builder: PortfolioBuilder, bandit: Bandit) -> None:
        self.session = session
        self.bandit = bandit
        self.portfolio = builder.portfolio(bandit)
        self.controller: ConsistencyController | None = builder.controller()
        self.groups = builder.group_learner()
        self.ending: Outcome | None = None
        self._builder = builder
        self._vivification = builder.vivification()

    @classmethod
    def seated(
        cls, session: Session, options: Options, profile: Profile | None, number: int
    ) -> Worker:
        """One of several, with a bandit of its own."""
        builder = PortfolioBuilder(session, options, profile, number)
        return cls(session, builder, builder.bandit(builder.names, PlugIns()))

    def recall(self, free_shares: Mapping[str, float], paid: ConsistencyRecord | None) -> None:
        """Before the first step: what an earlier run on this instance has learned."""
        self._builder.factory.free_shares = free_shares
        if self.controller and paid:
            self.controller.expect(paid)

    def steps(self) -> Steps:
        counts = self.session.counts
        warm = counts.ticks + WARM_UP_TICKS
        try:
            if self.controller:
                self.controller.start()
                yield None
            while counts.ticks < warm:
                yield from self._play_turn()
            self.portfolio.add(self._builder.later_arms())
            while True:
                yield from self._play_turn()
                if self.controller:
                    self.controller.review()
                if self._vivification:
                    self._vivification.review(self.portfolio.proving_work)
        except SearchEnded as end:
            self.ending = end.outcome

    def _play_turn(self) -> Steps:
        yield from self._work_at_root()
        for step in self.portfolio.play_turn():
            yield step
            # The turn of an arm that is alone may never end.
            if step is None and len(self._builder.names) == 1:
                yield from self._work_at_root()

    def _work_at_root(self) -> Steps:
        if self.groups:
            self.groups.review()
        root = self._builder.root_relaxation
        while root and root.is_due():
            root.advance()
            if root.is_solved and self.controller:
                self.controller.offer_relaxation(root)
            if root.is_nearly_integral and "relaxation" in self.portfolio.arms:
                root.is_nearly_integral = False
                yield from self._round()
            yield None

    def _round(self) -> Steps:
        self.session.finder = "relaxation"
        for solution in self.session.run(_ROUNDING):
            self.portfolio.accounts["relaxation"].solutions += solution is not None
            yield solution
