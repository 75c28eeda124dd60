"""From the options, the profile and the model's annotations to the arms and their bandit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from fzn_adaptive.caching import cached_property
from fzn_adaptive.engine.engine import UNLIMITED, Slice
from fzn_adaptive.options import HEURISTICS, NEIGHBOURHOODS, SMALL_MODELS, Options
from fzn_adaptive.search.arms import Arm, Claimant
from fzn_adaptive.search.arms.bound_probe import BoundProbe
from fzn_adaptive.search.arms.climb import Climb
from fzn_adaptive.search.arms.deferred import DeferredArm
from fzn_adaptive.search.arms.objective_step import ObjectiveStep
from fzn_adaptive.search.arms.roles import ROLES, Role
from fzn_adaptive.search.arms.tree import TreeSearch
from fzn_adaptive.search.bandit import Bandit, PlugIns
from fzn_adaptive.search.consistency.relaxed import RelaxedLevels
from fzn_adaptive.search.focus import PROVERS, Focus
from fzn_adaptive.search.groups import GroupLearner, learns_groups
from fzn_adaptive.search.portfolio import Portfolio
from fzn_adaptive.search.restarts import schedule
from fzn_adaptive.search.root_relaxation import RootRelaxation
from fzn_adaptive.search.seats import ALONE, seat_of
from fzn_adaptive.search.session import Session
from fzn_adaptive.search.settings import Settings
from fzn_adaptive.search.vivification import Vivification
from fzn_adaptive.selectors import bandits
from fzn_adaptive.selectors.rewards import Progress, PrunedSpace

if TYPE_CHECKING:
    import numpy.random

    from fzn_adaptive.search.consistency.controller import ConsistencyController
    from fzn_adaptive.search.parts.repertoire import Repertoire
    from fzn_adaptive.search.profile import Profile

_EPISODE_ARMS = ("guided", "dom-wdeg", *(name for name in NEIGHBOURHOODS if name != "lns-rins"))
_RESTART_SCALE = 100
_GEOMETRIC_BASE = 1.5
_UNSEEN_CLIMB, _SHOWN_CLIMB = 30, 10_000  # in solutions
_EXPLORATION, _EPSILON, _DISCOUNT = 0.004, 0.2, 0.99


class PortfolioBuilder:
    def __init__(
        self, session: Session, options: Options, profile: Profile | None, thread: int = 0
    ) -> None:
        self._session = session
        self._settings = profile.settings_under(options) if profile else Settings()
        self._options = options = self._settings.as_flags(options)
        self._profile = profile
        self.free_shares: Mapping[str, float] = {}  # for the neighbourhoods to start with
        self._thread = thread
        free = options.free_search or profile or not session.annotations.searched
        self.follows_model = not (free or options.heuristics or options.threads > 1)
        self._seat = seat_of(
            thread, options.threads, optimizing=session.model.objective is not None
        )
        if options.heuristics:
            self._seat = ALONE._replace(restart_factor=self._seat.restart_factor)
        self._as_in_paper = bool(options.heuristics) and set(options.heuristics) <= set(HEURISTICS)
        self.names = self._arm_names()
        if options.threads > 1 and not options.heuristics:
            cubes = ["cubes"] if session.ledger and not options.no_learning else []
            self.names = [name for name in (*self.names, *cubes) if name in self._seat.arms]
        self._shared_lengths = self._run_lengths()
        self.root_relaxation = self._root_relaxation()

    @property
    def restarts(self) -> bool:
        return next(self._run_lengths()) < UNLIMITED

    def bandit(self, names: Sequence[str], plug_ins: PlugIns) -> Bandit:
        policy = plug_ins.policy(tuple(names)) if plug_ins.policy else self._policy(names)
        reward = plug_ins.reward or (PrunedSpace() if self._as_in_paper else Progress())
        return Bandit(names, policy, reward)

    def portfolio(self, bandit: Bandit) -> Portfolio:
        """With the arms that start at once."""
        portfolio = Portfolio(self._session, bandit, single_runs=self._as_in_paper)
        portfolio.shares = {**self._seat.shares, **self._settings.shares}
        portfolio.focus = self._focus(1 - sum(portfolio.shares.values()))
        portfolio.add([self._tree_arm(name) for name in self.names if self._starts(name)])
        if self._options.is_local_only:
            portfolio.add([self._local_arm()])
        return portfolio

    def later_arms(self) -> Sequence[Arm]:
        """The others. Setting them up takes time that an easy model should not have to spend."""
        if self._options.is_local_only:
            return []
        return [self._later_arm(name) for name in self.names if not self._starts(name)]

    def _focus(self, ceiling: float) -> Focus | None:
        """Only where the user has left the arms and the policy to us."""
        options = self._options
        if options.chooses_arms or options.no_learning or not self._seat.proves:
            return None
        if self._seat.cube_claim:  # that is its way to a proof
            return None
        leader = next((name for name in PROVERS if name in self.names), None)
        return Focus(self._session, leader, ceiling) if leader and ceiling > 0 else None

    def _later_arm(self, name: str) -> Arm:
        role = ROLES[name]
        if Role.TREE in role:
            return self._tree_arm(name)
        if Role.DEFERRED in role:
            build = partial(self._outside_arm, name)
            is_wanted = self._options.heuristics or name in self._settings.shares
            is_wanted = is_wanted or not self._seat.proves
            return build() if is_wanted else DeferredArm(name, self._session, build)
        if Role.IMPROVING in role:
            return self._neighbourhood_arm(name)
        if Role.SCHEDULING in role:
            return self._order_arm()
        return self._cube_arm() if name == "cubes" else self._bounding_arm(name)

    def _order_arm(self) -> Arm:
        from fzn_adaptive.search.arms.orders import OrderSearch

        optimizing = self._session.model.objective is not None
        plans = self._plans(Slice("orders", guided=True))
        pace = self._pace(alone=False) if optimizing else None
        return OrderSearch(self._session, plans, pace, proves=self._seat.proves)

    def _cube_arm(self) -> Arm:
        from fzn_adaptive.search.arms.cubes import CubeSearch

        assert self._session.ledger
        plans = self._plans(Slice("vsids", guided=True))
        return CubeSearch(self._session, self._session.ledger, plans, self._seat.cube_claim)

    def _outside_arm(self, name: str) -> Claimant:
        if name == "local":
            return self._local_arm()
        from fzn_adaptive.search.arms.multistart import MultiStart
        from fzn_adaptive.search.arms.small_models import IteratedSearch, SmallModelSearch

        if name == "multistart":
            return MultiStart(self._repertoire, _episode_portfolio)
        return (SmallModelSearch if name == "lns-model" else IteratedSearch)(name, self._repertoire)

    def _local_arm(self) -> Claimant:
        from fzn_adaptive.search.arms.local import LocalArm

        return LocalArm(self._session, self._options.seed, alone=self._options.is_local_only)

    @cached_property
    def _repertoire(self) -> Repertoire:
        import numpy.random

        from fzn_adaptive.search.parts.repertoire import Repertoire

        return Repertoire(self._session, numpy.random.default_rng([self._options.seed, 1]))

    def _bounding_arm(self, name: str) -> Arm:
        from fzn_adaptive.search.arms.cores import CoreGuided
        from fzn_adaptive.search.arms.probing import ObjectiveProbing
        from fzn_adaptive.search.arms.relaxation import RelaxedSearch

        if name == "relaxation":
            assert self.root_relaxation
            return RelaxedSearch(self._session, self.root_relaxation)
        return CoreGuided(self._session) if name == "core" else ObjectiveProbing(self._session)

    def _root_relaxation(self) -> RootRelaxation | None:
        options = self._options
        if options.is_local_only:
            return None
        has_arm = any(Role.RELAXED in ROLES[name] for name in self.names)
        insists = "lp" in options.consistency or (has_arm and bool(options.heuristics))
        insists |= self._settings.relaxation == "eager"
        if insists or has_arm or options.consistency == ("auto",) or self._prunes_by_relaxation():
            return RootRelaxation(self._session, insists=insists)
        return None

    def _prunes_by_relaxation(self) -> bool:
        """The model's own search does, unless the user has chosen how it reasons."""
        options = self._options
        return self.follows_model and not (options.consistency or options.no_learning)

    def _starts(self, name: str) -> bool:
        waits = name == "dom-wdeg" and not (self._options.heuristics or self._options.no_learning)
        return Role.TREE in ROLES[name] and not waits

    @cached_property
    def _chance(self) -> numpy.random.Generator:
        import numpy.random

        return numpy.random.default_rng(self._options.seed)

    def _neighbourhood_arm(self, name: str) -> Arm:
        from fzn_adaptive.search.arms import neighbourhoods
        from fzn_adaptive.search.arms.lns import NeighbourhoodSearch

        session, chance = self._session, self._chance
        if name == "relax":
            assert session.annotations.relax
            given = neighbourhoods.GivenVariables(session, chance, *session.annotations.relax)
            plans = self._plans(Slice()) if self.follows_model else None
            return NeighbourhoodSearch(name, session, given, chance, plateaus=False, plans=plans)
        kind: neighbourhoods.RandomVariables
        if name == "lns-rins":
            assert self.root_relaxation
            kind = neighbourhoods.DisputedVariables(session, chance, self.root_relaxation)
        else:
            kind = neighbourhoods.KINDS[name](session, chance)
        plateaus = not self._options.no_learning
        arm = NeighbourhoodSearch(name, session, kind, chance, plateaus=plateaus)
        if record := self._profile and self._profile.arms.get(name):
            arm.free_share = record.free_share or arm.free_share
        arm.free_share = self.free_shares.get(name, arm.free_share)
        return arm

    def controller(self) -> ConsistencyController | None:
        """Whoever chooses the consistency levels."""
        if self._prunes_by_relaxation():
            return RelaxedLevels(self._session)
        levels = () if self._options.is_local_only else self._options.consistency
        if (
            not levels
            and self._seat.proves
            and not (self.follows_model or self._options.heuristics)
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
        if options.no_learning or options.no_simplify or self.follows_model or self._as_in_paper:
            return None
        return Vivification(self._session)

    def group_learner(self) -> GroupLearner | None:
        return GroupLearner(self._session) if learns_groups(self._options) else None

    def _arm_names(self) -> list[str]:
        names = list(self._options.heuristics)
        if self._options.is_local_only:
            return names
        if self.follows_model:
            names = ["annotation"]
        elif not names:
            names = ["annotation"] if self._session.annotations.searched else []
            # Conflict activity leads a search that learns nothing into introduced variables.
            learns = not self._options.no_learning
            names += ["guided", "vsids", "dom-wdeg"] if learns else ["dom-wdeg", "guided"]
            names += [name for name in self._trained_orders() if name not in names]
            names += ["local", *NEIGHBOURHOODS, *((*SMALL_MODELS, "multistart") if learns else ())]
            names += ["probing", "core", *(["orders"] if learns else [])]
            # Without an objective, its one use is to refute, which is what levels are chosen for.
            has_levels = self._options.consistency not in ((), ("auto",))
            if self._session.model.objective is not None or not has_levels:
                names.append("relaxation")
            if self._settings.relaxation == "off":
                names = [name for name in names if Role.RELAXED not in ROLES[name]]
        if self._session.annotations.relax and not self._options.heuristics:
            names.append("relax")
        if self._session.model.objective is None:
            names = [name for name in names if Role.OPTIMIZING not in ROLES[name]]
        if not self._session.engine.has_tasks():
            names = [name for name in names if Role.SCHEDULING not in ROLES[name]]
        if self._session.model.program:  # only the engine knows of it
            names = [name for name in names if Role.DEFERRED not in ROLES[name]]
        # Something has to find the first solution, and to prove the last.
        has_tree = any(Role.TREE in ROLES[name] for name in names)
        return names if has_tree else ["guided", *names]

    def _trained_orders(self) -> list[str]:
        """The tree searches that a profile asks for. One without settings asks for its vote."""
        if self._profile and self._profile.settings is None:
            return ["advisors"]
        shares = self._settings.shares
        return [name for name in shares if Role.TREE in ROLES[name] and name != "annotation"]

    def _policy(self, names: Sequence[str]) -> bandits.Policy:
        kind, count = self._options.bandit, len(names)
        if kind == "round-robin":
            return bandits.RoundRobin()
        ours = _EXPLORATION, _EPSILON, _DISCOUNT
        exploration, epsilon, discount = (8, 0.9, 1) if self._as_in_paper else ours
        if kind == "ucb":
            priors = self._profile.priors(names) if self._profile else ()
            return bandits.UpperConfidenceBound(count, exploration, discount, priors)
        from random import Random

        epsilon = 1 if kind == "random" else epsilon
        return bandits.EpsilonGreedy(count, epsilon, Random(self._options.seed), discount)

    def _tree_arm(self, name: str) -> Arm:
        alone = len(self.names) == 1
        optimizing = self._session.model.objective is not None
        plan = Slice(
            "vsids" if name == "guided" else name,
            guided=name == "guided" or (optimizing and name not in ("annotation", "vsids")),
            measure=self._as_in_paper and not alone,
        )
        if plan.measure or plan.branching not in ("annotation", "vsids"):
            _ = self._session.network
        if name == "advisors":
            from fzn_adaptive.selectors.advisors import voting_weights

            assert self._profile
            self._session.consult_advisors(voting_weights(self._profile.advisors))
        plans, pace = self._plans(plan), self._pace(alone=alone) if optimizing else None
        return TreeSearch(name, self._session, plans, pace, alone=alone, proves=self._seat.proves)

    def _pace(self, *, alone: bool) -> ObjectiveStep | Climb | None:
        """None in the paper's search, and where the user wants each improving solution."""
        if self._as_in_paper:
            return None
        if not (alone or self.follows_model):
            return ObjectiveStep(self._session)
        options = self._options
        if options.solution_limit or (options.all_solutions and options.time_limit_ms is None):
            return None
        longest = _SHOWN_CLIMB if options.intermediate or options.all_solutions else _UNSEEN_CLIMB
        root = self.root_relaxation
        probe = BoundProbe(self._session, root) if root and self.follows_model else None
        return Climb(self._session, longest, probe, to_solution=not alone)

    def _plans(self, plan: Slice) -> Iterator[Slice]:
        options = self._options
        in_nodes = self._as_in_paper and options.no_learning and options.restart != "geometric"
        # The paper has one sequence of runs. Otherwise each arm has its own, so that one which has
        # hardly played is never handed a long run.
        for length in self._shared_lengths if self._as_in_paper else self._run_lengths():
            yield plan._replace(nodes=length) if in_nodes else plan._replace(conflicts=length)

    def _run_lengths(self) -> Iterator[int]:
        options, annotated = self._options, self._session.annotations.restart
        kind, base, scale = "luby", _GEOMETRIC_BASE, _RESTART_SCALE
        # relax_and_reconstruct chooses a neighbourhood at each restart, so it needs some.
        if self.follows_model and "relax" not in self.names:
            kind = "none"
        if annotated and not (
            options.free_search or options.heuristics or self._profile or options.threads > 1
        ):
            kind, base, scale = annotated
        if options.restart:
            kind, base = options.restart, _GEOMETRIC_BASE
        scale = options.restart_scale or scale
        if self._thread:
            # Threads with the same arms would otherwise make the same search.
            factor = self._seat.restart_factor
            if self._session.run_scale > 1:
                factor = max(factor, self._session.run_scale / 4)
            scale = min(int(scale * factor) + self._thread, 2**62)
        return schedule(kind, base, scale)


def _episode_portfolio(session: Session, seed: int) -> Portfolio:
    """For a fresh start, which only has to find good solutions."""
    names = (*(["annotation"] if session.annotations.searched else []), *_EPISODE_ARMS)
    builder = PortfolioBuilder(session, Options(heuristics=names, seed=seed), None)
    portfolio = builder.portfolio(builder.bandit(builder.names, PlugIns()))
    portfolio.add(builder.later_arms())
    return portfolio
