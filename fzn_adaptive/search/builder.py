"""From the options, the profile and the model's annotations to the arms and their bandit."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

from fzn_adaptive.engine.engine import UNLIMITED, Slice
from fzn_adaptive.options import HEURISTICS, NEIGHBOURHOODS, SMALL_MODELS, Options
from fzn_adaptive.search.arms import Arm, Claimant
from fzn_adaptive.search.arms.deferred import DeferredArm
from fzn_adaptive.search.arms.tree import TreeSearch
from fzn_adaptive.search.bandit import Bandit, PlugIns
from fzn_adaptive.search.consistency.relaxed import RelaxedLevels
from fzn_adaptive.search.portfolio import Portfolio
from fzn_adaptive.search.restarts import schedule
from fzn_adaptive.search.root_relaxation import RootRelaxation
from fzn_adaptive.search.session import Session
from fzn_adaptive.selectors import bandits
from fzn_adaptive.selectors.rewards import Progress, PrunedSpace

if TYPE_CHECKING:
    from fzn_adaptive.search.consistency.controller import ConsistencyController
    from fzn_adaptive.search.parts.repertoire import Repertoire
    from fzn_adaptive.search.profile import Profile

_TREE_ARMS = (*HEURISTICS, "guided", "advisors")
_SATISFYING_ARMS = (*_TREE_ARMS, "local", "relaxation")  # they need no objective
_IMPROVING_ARMS = ("guided", "local", *NEIGHBOURHOODS, *SMALL_MODELS, "relax")
_RELAXED_ARMS = ("relaxation", "lns-rins")
_RESTART_SCALE = 100
_THREAD_SCALES = (1, 1, 0.3, 3, 0.1, 10)  # of the restart scale
_GEOMETRIC_BASE = 1.5
_EXPLORATION, _EPSILON, _DISCOUNT = 0.004, 0.2, 0.99


class PortfolioBuilder:
    def __init__(
        self, session: Session, options: Options, profile: Profile | None, thread: int = 0
    ) -> None:
        self._session = session
        self._options = options
        self._profile = profile
        self._thread = thread
        free = options.free_search or profile or not session.annotations.searched
        model_decides = not (free or options.heuristics)
        self.follows_model = model_decides and thread == 0
        self._as_in_paper = bool(options.heuristics) and set(options.heuristics) <= set(HEURISTICS)
        self.names = self._arm_names()
        # The first two threads divide the arms: one proves, one improves. Any others have all.
        if options.threads > 1 and thread < 2 and not (model_decides or options.heuristics):
            self.names = [name for name in self.names if (name in _IMPROVING_ARMS) == bool(thread)]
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
        portfolio.add([self._tree_arm(name) for name in self.names if self._starts(name)])
        if self._options.is_local_only:
            portfolio.add([self._local_arm()])
        return portfolio

    def later_arms(self) -> Sequence[Arm]:
        """The others. Setting them up takes time that an easy model should not have to spend."""
        names = [name for name in self.names if not self._starts(name)]
        trees = [self._tree_arm(name) for name in names if name in _TREE_ARMS]
        others = [name for name in names if name not in (*_SATISFYING_ARMS, *SMALL_MODELS)]
        return [*trees, *self._optimizing_arms(others), *self._relaxed_arms(), *self._model_arms()]

    def _model_arms(self) -> Sequence[Arm]:
        """Those that work on the model, outside the engine."""
        builds: dict[str, Callable[[], Claimant]] = {}
        if not self._options.is_local_only:
            builds["local"] = self._local_arm
        builds |= {name: partial(self._small_model_arm, name) for name in SMALL_MODELS}
        is_deferred = not self._options.heuristics
        return [
            DeferredArm(name, self._session, build) if is_deferred else build()
            for name, build in builds.items()
            if name in self.names
        ]

    def _local_arm(self) -> Claimant:
        from fzn_adaptive.search.arms.local import LocalArm

        return LocalArm(self._session, self._options.seed, alone=self._options.is_local_only)

    def _small_model_arm(self, name: str) -> Claimant:
        from fzn_adaptive.search.arms.small_models import IteratedSearch, SmallModelSearch

        return (SmallModelSearch if name == "lns-model" else IteratedSearch)(name, self._repertoire)

    @cached_property
    def _repertoire(self) -> Repertoire:
        import numpy.random

        from fzn_adaptive.search.parts.repertoire import Repertoire

        return Repertoire(self._session, numpy.random.default_rng([self._options.seed, 1]))

    def _relaxed_arms(self) -> Sequence[Arm]:
        if "relaxation" not in self.names:
            return []
        from fzn_adaptive.search.arms.relaxation import RelaxedSearch

        assert self.root_relaxation
        return [RelaxedSearch(self._session, self.root_relaxation)]

    def _root_relaxation(self) -> RootRelaxation | None:
        options = self._options
        if options.is_local_only:
            return None
        has_arm = any(name in _RELAXED_ARMS for name in self.names)
        insists = "lp" in options.consistency or (has_arm and bool(options.heuristics))
        if insists or has_arm or options.consistency == ("auto",) or self._prunes_by_relaxation():
            return RootRelaxation(self._session, insists=insists)
        return None

    def _prunes_by_relaxation(self) -> bool:
        """The model's own search does, unless the user has chosen how it reasons."""
        options = self._options
        return self.follows_model and not (options.consistency or options.no_learning)

    def _starts(self, name: str) -> bool:
        waits = name == "dom-wdeg" and not (self._options.heuristics or self._options.no_learning)
        return name in _TREE_ARMS and not waits

    def _optimizing_arms(self, names: Sequence[str]) -> Sequence[Arm]:
        if not names:
            return []
        import numpy.random

        from fzn_adaptive.search.arms import neighbourhoods
        from fzn_adaptive.search.arms.cores import CoreGuided
        from fzn_adaptive.search.arms.lns import Neighbourhood, NeighbourhoodSearch
        from fzn_adaptive.search.arms.probing import ObjectiveProbing

        session = self._session
        chance = numpy.random.default_rng(self._options.seed)
        plateaus = not self._options.no_learning
        kinds: dict[str, Callable[[Session, numpy.random.Generator], Neighbourhood]] = dict(
            neighbourhoods.KINDS
        )
        if root := self.root_relaxation:
            kinds["lns-rins"] = partial(neighbourhoods.DisputedVariables, root=root)

        def make(name: str) -> Arm:
            if name in kinds:
                neighbourhood = kinds[name](session, chance)
                arm = NeighbourhoodSearch(name, session, neighbourhood, chance, plateaus=plateaus)
                if record := self._profile and self._profile.arms.get(name):
                    arm.free_share = record.free_share or arm.free_share
                return arm
            if name == "relax" and session.annotations.relax:
                given = neighbourhoods.GivenVariables(session, chance, *session.annotations.relax)
                plans = self._plans(Slice()) if self.follows_model else None
                return NeighbourhoodSearch(
                    name, session, given, chance, plateaus=False, plans=plans
                )
            plain: dict[str, Callable[[Session], Arm]] = {
                "core": CoreGuided,
                "probing": ObjectiveProbing,
            }
            return plain[name](session)

        return [make(name) for name in names]

    def controller(self) -> ConsistencyController | None:
        """Whoever chooses the consistency levels."""
        if self._prunes_by_relaxation():
            return RelaxedLevels(self._session)
        levels = () if self._options.is_local_only else self._options.consistency
        if not levels and not (self.follows_model or self._options.heuristics):
            levels = ("auto",)
        if levels in ((), ("plain",)):
            return None
        if levels == ("auto",):
            from fzn_adaptive.search.consistency.automatic import AutomaticLevels

            return AutomaticLevels(self._session, self._profile and self._profile.consistency)
        from fzn_adaptive.search.consistency.requested import RequestedLevels

        return RequestedLevels(self._session, self._options)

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
            names += ["advisors"] if self._profile else []
            names += ["local", *NEIGHBOURHOODS, *(SMALL_MODELS if learns else ())]
            names += ["probing", "core"]
            # Without an objective, its one use is to refute, which is what levels are chosen for.
            has_levels = self._options.consistency not in ((), ("auto",))
            if self._session.model.objective is not None or not has_levels:
                names.append("relaxation")
        if self._session.annotations.relax and not self._options.heuristics:
            names.append("relax")
        if self._session.model.objective is None:
            names = [name for name in names if name in _SATISFYING_ARMS]
        # Something has to find the first solution, and to prove the last.
        return names if set(names) & set(_TREE_ARMS) else ["guided", *names]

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
        takes_steps = not (alone or self._as_in_paper or self.follows_model)
        return TreeSearch(
            name, self._session, self._plans(plan), alone=alone, takes_steps=takes_steps
        )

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
            options.free_search or options.heuristics or self._profile or self._thread
        ):
            kind, base, scale = annotated
        if options.restart:
            kind, base = options.restart, _GEOMETRIC_BASE
        scale = options.restart_scale or scale
        if self._thread:
            # Threads with the same arms would otherwise make the same search.
            factor = _THREAD_SCALES[self._thread % len(_THREAD_SCALES)]
            scale = min(int(scale * factor) + self._thread, 2**62)
        return schedule(kind, base, scale)
