"""From a lineup to the parts of one worker: its portfolio, its bandit and what tunes its engine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fzn_adaptive.options import NEIGHBOURHOODS, Options
from fzn_adaptive.search.arm_factory import ArmFactory
from fzn_adaptive.search.arms import Arm
from fzn_adaptive.search.arms.roles import ROLES, Role
from fzn_adaptive.search.bandit import Bandit, PlugIns
from fzn_adaptive.search.consistency.relaxed import RelaxedLevels
from fzn_adaptive.search.focus import PROVERS, Focus
from fzn_adaptive.search.groups import GroupLearner, learns_groups
from fzn_adaptive.search.lineup import Lineup
from fzn_adaptive.search.portfolio import Portfolio
from fzn_adaptive.search.root_relaxation import RootRelaxation
from fzn_adaptive.search.session import Session
from fzn_adaptive.search.vivification import Vivification
from fzn_adaptive.selectors import bandits
from fzn_adaptive.selectors.rewards import Progress, PrunedSpace

if TYPE_CHECKING:
    from fzn_adaptive.search.consistency.controller import ConsistencyController
    from fzn_adaptive.search.profile import Profile

_EPISODE_ARMS = ("guided", "dom-wdeg", *(name for name in NEIGHBOURHOODS if name != "lns-rins"))
_EXPLORATION, _EPSILON, _DISCOUNT = 0.004, 0.2, 0.99


class PortfolioBuilder:
    def __init__(
        self, session: Session, options: Options, profile: Profile | None, thread: int = 0
    ) -> None:
        self.lineup = Lineup(session, options, profile, thread)
        self.names = self.lineup.names
        self._session, self._options, self._profile = session, self.lineup.options, profile
        self.root_relaxation = self._root_relaxation()
        self.factory = ArmFactory(session, self.lineup, self.root_relaxation, _episode_portfolio)

    def bandit(self, names: Sequence[str], plug_ins: PlugIns) -> Bandit:
        policy = plug_ins.policy(tuple(names)) if plug_ins.policy else self._policy(names)
        reward = plug_ins.reward or (PrunedSpace() if self.lineup.as_in_paper else Progress())
        return Bandit(names, policy, reward)

    def portfolio(self, bandit: Bandit) -> Portfolio:
        """With the arms that start at once."""
        portfolio = Portfolio(self._session, bandit, single_runs=self.lineup.as_in_paper)
        portfolio.shares = {**self.lineup.seat.shares, **self.lineup.settings.shares}
        portfolio.focus = self._focus(1 - sum(portfolio.shares.values()))
        portfolio.add([self.factory.make(name) for name in filter(self.lineup.starts, self.names)])
        return portfolio

    def later_arms(self) -> Sequence[Arm]:
        return [self.factory.make(name) for name in self.names if not self.lineup.starts(name)]

    def controller(self) -> ConsistencyController | None:
        """Whoever chooses the consistency levels."""
        if self._prunes_by_relaxation():
            return RelaxedLevels(self._session)
        levels = () if self._options.is_local_only else self._options.consistency
        if (
            not levels
            and self.lineup.seat.proves
            and not (self.lineup.follows_model or self._options.heuristics)
        ):
            levels = ("auto",)
        if levels in ((), ("plain",)):
            return None
        if levels == ("auto",):
            from fzn_adaptive.search.consistency.automatic import AutomaticLevels

            return AutomaticLevels(self._session, self._profile and self._profile.consistency)
        from fzn_adaptive.search.consistency.requested import RequestedLevels

        return RequestedLevels(self._session, self._options)

    def vivification(self) -> Vivification | None:
        """Not in a search that the model or the paper lays down."""
        options = self._options
        if (
            options.no_learning
            or options.no_simplify
            or self.lineup.follows_model
            or self.lineup.as_in_paper
        ):
            return None
        return Vivification(self._session)

    def group_learner(self) -> GroupLearner | None:
        return GroupLearner(self._session) if learns_groups(self._options) else None

    def _focus(self, ceiling: float) -> Focus | None:
        """Only where the user has left the arms and the policy to us."""
        options = self._options
        if options.chooses_arms or options.no_learning or not self.lineup.seat.proves:
            return None
        if self.lineup.seat.cube_claim:  # that is its way to a proof
            return None
        leader = next((name for name in PROVERS if name in self.names), None)
        return Focus(self._session, leader, ceiling) if leader and ceiling > 0 else None

    def _policy(self, names: Sequence[str]) -> bandits.Policy:
        kind, count = self._options.bandit, len(names)
        if kind == "round-robin":
            return bandits.RoundRobin()
        ours = _EXPLORATION, _EPSILON, _DISCOUNT
        exploration, epsilon, discount = (8, 0.9, 1) if self.lineup.as_in_paper else ours
        if kind == "ucb":
            priors = self._profile.priors(names) if self._profile else ()
            return bandits.UpperConfidenceBound(count, exploration, discount, priors)
        from random import Random

        epsilon = 1 if kind == "random" else epsilon
        return bandits.EpsilonGreedy(count, epsilon, Random(self._options.seed), discount)

    def _root_relaxation(self) -> RootRelaxation | None:
        options = self._options
        if options.is_local_only:
            return None
        has_arm = any(Role.RELAXED in ROLES[name] for name in self.names)
        insists = "lp" in options.consistency or (has_arm and bool(options.heuristics))
        insists |= self.lineup.settings.relaxation == "eager"
        if insists or has_arm or options.consistency == ("auto",) or self._prunes_by_relaxation():
            return RootRelaxation(self._session, insists=insists)
        return None

    def _prunes_by_relaxation(self) -> bool:
        """The model's own search does, unless the user has chosen how it reasons."""
        options = self._options
        return self.lineup.follows_model and not (options.consistency or options.no_learning)


def _episode_portfolio(session: Session, seed: int) -> Portfolio:
    """For a fresh start, which only has to find good solutions."""
    names = (*(["annotation"] if session.annotations.searched else []), *_EPISODE_ARMS)
    builder = PortfolioBuilder(session, Options(heuristics=names, seed=seed), None)
    portfolio = builder.portfolio(builder.bandit(builder.names, PlugIns()))
    portfolio.add(builder.later_arms())
    return portfolio
