"""Makes the arms of a lineup. Each imports its module only then, so that a solve starts sooner."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from fzn_adaptive.caching import cached_property
from fzn_adaptive.engine.engine import Slice
from fzn_adaptive.search.arms import Arm, Claimant
from fzn_adaptive.search.arms.bound_probe import BoundProbe
from fzn_adaptive.search.arms.climb import Climb
from fzn_adaptive.search.arms.deferred import DeferredArm
from fzn_adaptive.search.arms.objective_step import ObjectiveStep
from fzn_adaptive.search.arms.roles import ROLES, Role
from fzn_adaptive.search.arms.tree import SecondProver, TreeSearch
from fzn_adaptive.search.focus import PROVERS
from fzn_adaptive.search.lineup import Lineup
from fzn_adaptive.search.portfolio import Portfolio
from fzn_adaptive.search.root_relaxation import RootRelaxation
from fzn_adaptive.search.session import Session

if TYPE_CHECKING:
    import numpy.random

    from fzn_adaptive.search.parts.repertoire import Repertoire

_UNSEEN_CLIMB, _SHOWN_CLIMB = 30, 10_000  # in solutions


class ArmFactory:
    def __init__(
        self,
        session: Session,
        lineup: Lineup,
        root_relaxation: RootRelaxation | None,
        episode_portfolio: Callable[[Session, int], Portfolio],
    ) -> None:
        """`episode_portfolio` is as for `MultiStart`."""
        self.free_shares: Mapping[str, float] = {}  # for the neighbourhoods to start with
        self._session = session
        self._lineup = lineup
        self._options, self._profile = lineup.options, lineup.profile
        self._root_relaxation = root_relaxation
        self._episode_portfolio = episode_portfolio

    def make(self, name: str) -> Arm:
        role = ROLES[name]
        if Role.TREE in role:
            return self._tree_arm(name)
        if Role.DEFERRED in role:
            build = partial(self._outside_arm, name)
            is_wanted = self._options.heuristics or name in self._lineup.settings.shares
            is_wanted = is_wanted or not self._lineup.seat.proves
            return build() if is_wanted else DeferredArm(name, self._session, build)
        if Role.IMPROVING in role:
            return self._neighbourhood_arm(name)
        if Role.SCHEDULING in role:
            return self._order_arm()
        return self._cube_arm() if name == "cubes" else self._bounding_arm(name)

    def _tree_arm(self, name: str) -> Arm:
        alone = len(self._lineup.names) == 1
        optimizing = self._session.model.objective is not None
        plan = Slice(
            "vsids" if name == "guided" else name,
            guided=name == "guided" or (optimizing and name not in ("annotation", "vsids")),
            measure=self._lineup.as_in_paper and not alone,
            proving=name in PROVERS and not self._lineup.as_in_paper,
        )
        if plan.measure or plan.branching not in ("annotation", "vsids"):
            _ = self._session.network
        if name == "advisors":
            from fzn_adaptive.selectors.advisors import voting_weights

            assert self._profile
            self._session.consult_advisors(voting_weights(self._profile.advisors))
        plans, pace = self._lineup.plans(plan), self._pace(alone=alone) if optimizing else None
        seat = self._lineup.seat
        kind = SecondProver if name == "vsids" and seat.seconds_proof else TreeSearch
        return kind(name, self._session, plans, pace, alone=alone, proves=seat.proves)

    def _order_arm(self) -> Arm:
        from fzn_adaptive.search.arms.orders import OrderSearch

        optimizing = self._session.model.objective is not None
        plans = self._lineup.plans(Slice("orders", guided=True))
        pace = self._pace(alone=False) if optimizing else None
        return OrderSearch(self._session, plans, pace, proves=self._lineup.seat.proves)

    def _pace(self, *, alone: bool) -> ObjectiveStep | Climb | None:
        """None in the paper's search, and where the user wants each improving solution."""
        if self._lineup.as_in_paper:
            return None
        if not (alone or self._lineup.follows_model):
            return ObjectiveStep(self._session)
        options = self._options
        if options.solution_limit or (options.all_solutions and options.time_limit_ms is None):
            return None
        longest = _SHOWN_CLIMB if options.intermediate or options.all_solutions else _UNSEEN_CLIMB
        root = self._root_relaxation
        probe = BoundProbe(self._session, root) if root and self._lineup.follows_model else None
        return Climb(self._session, longest, probe, to_solution=not alone)

    def _cube_arm(self) -> Arm:
        from fzn_adaptive.search.arms.cubes import CubeSearch

        assert self._session.ledger
        plans = self._lineup.plans(Slice("vsids", guided=True, proving=True))
        return CubeSearch(self._session, self._session.ledger, plans, self._lineup.seat.cube_claim)

    def _bounding_arm(self, name: str) -> Arm:
        from fzn_adaptive.search.arms.cores import CoreGuided
        from fzn_adaptive.search.arms.probing import ObjectiveProbing
        from fzn_adaptive.search.arms.relaxation import RelaxedSearch

        if name == "relaxation":
            assert self._root_relaxation
            return RelaxedSearch(self._session, self._root_relaxation)
        return CoreGuided(self._session) if name == "core" else ObjectiveProbing(self._session)

    def _neighbourhood_arm(self, name: str) -> Arm:
        from fzn_adaptive.search.arms import neighbourhoods
        from fzn_adaptive.search.arms.lns import NeighbourhoodSearch

        session, chance = self._session, self._chance
        if name == "relax":
            assert session.annotations.relax
            given = neighbourhoods.GivenVariables(session, chance, *session.annotations.relax)
            plans = self._lineup.plans(Slice()) if self._lineup.follows_model else None
            return NeighbourhoodSearch(name, session, given, chance, plateaus=False, plans=plans)
        kind: neighbourhoods.RandomVariables
        if name == "lns-rins":
            assert self._root_relaxation
            kind = neighbourhoods.DisputedVariables(session, chance, self._root_relaxation)
        else:
            kind = neighbourhoods.KINDS[name](session, chance)
        plateaus = not self._options.no_learning
        arm = NeighbourhoodSearch(name, session, kind, chance, plateaus=plateaus)
        if record := self._profile and self._profile.arms.get(name):
            arm.free_share = record.free_share or arm.free_share
        arm.free_share = self.free_shares.get(name, arm.free_share)
        return arm

    def _outside_arm(self, name: str) -> Claimant:
        if name == "local":
            return self._local_arm()
        from fzn_adaptive.search.arms.multistart import MultiStart
        from fzn_adaptive.search.arms.small_models import IteratedSearch, SmallModelSearch

        if name == "multistart":
            return MultiStart(self._repertoire, self._episode_portfolio)
        return (SmallModelSearch if name == "lns-model" else IteratedSearch)(name, self._repertoire)

    def _local_arm(self) -> Claimant:
        from fzn_adaptive.search.arms.local import LocalArm

        return LocalArm(self._session, self._options.seed, alone=self._options.is_local_only)

    @cached_property
    def _chance(self) -> numpy.random.Generator:
        import numpy.random

        return numpy.random.default_rng(self._options.seed)

    @cached_property
    def _repertoire(self) -> Repertoire:
        import numpy.random

        from fzn_adaptive.search.parts.repertoire import Repertoire

        return Repertoire(self._session, numpy.random.default_rng([self._options.seed, 1]))
