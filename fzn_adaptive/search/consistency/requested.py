"""The levels that --consistency names, as in the papers: whatever they cost."""

from functools import partial
from random import Random

import numpy as np

from fzn_adaptive.engine import consistency_binding as binding
from fzn_adaptive.engine.consistency_binding import LEVELS
from fzn_adaptive.options import Options
from fzn_adaptive.search.consistency.controller import ConsistencyController
from fzn_adaptive.search.session import Session
from fzn_adaptive.selectors import probing_rules
from fzn_adaptive.selectors.bandits import EpsilonGreedy, UpperConfidenceBound
from fzn_adaptive.selectors.depths import DepthBandits
from fzn_adaptive.selectors.rewards import SubtreeCost

_UCB1_EXPLORATION, _KEEN_EXPLORATION = 2, 0.02
_BSAC_PERIOD = 5


class RequestedLevels(ConsistencyController):
    def __init__(self, session: Session, options: Options) -> None:
        super().__init__(session)
        self._options = options
        levels = options.consistency
        if len(levels) > 1:
            policy = options.consistency_policy
            is_keen = policy == "keen"
            at_random = partial(EpsilonGreedy, len(levels), 1, Random(options.seed))
            exploration = _KEEN_EXPLORATION if is_keen else _UCB1_EXPLORATION
            by_reward = partial(UpperConfidenceBound, len(levels), exploration)
            self.bandits = DepthBandits(
                levels,
                at_random if policy == "random" else by_reward,
                partial(SubtreeCost, logarithmic=is_keen),
            )

    def start(self) -> None:
        session, levels = self.session, self._options.consistency
        if set(levels) - {"plain", "lp"}:
            recovery = session.recover_relations()
            self._explain_gaps(recovery)
            session.check(binding.enforce(session.engine, "plain"))
            self._assign(np.full(len(recovery.relations), LEVELS.index("ac")))
        if "lpp" in levels:
            self._learn_by_probing()
        outcome = binding.enforce(
            session.engine,
            levels[0],
            encode_all="sac" in levels or "poac" in levels,
            chooser=self.bandits,
            cost_in_time=self._options.consistency_reward == "time",
        )
        session.check(outcome)

    def _explain_gaps(self, recovery: binding.Recovery) -> None:
        warn = self.session.warnings.append
        if recovery.too_large:
            warn(
                "fzn-adaptive: the binary network is too large for bit matrices, so its relations "
                "fall back to AC, as far as the constraints' own propagators enforce it"
            )
        elif len(recovery.relations) and not recovery.has_triangles:
            warn("fzn-adaptive: the binary network has too many triangles; maxRPC falls back to AC")
        if recovery.wide_variables:
            warn(
                f"fzn-adaptive: {recovery.wide_variables:,} of the variables have too many values "
                "for bit matrices; their constraints keep their own propagators"
            )

    def _learn_by_probing(self) -> None:
        counts = self._probe(bsac_period=_BSAC_PERIOD)
        levels = self._levels
        if len(levels):
            self.classification = probing_rules.classify_relations(counts.relations)
            levels = self.classification.levels
        strengths = probing_rules.choose_strengths(self.session.engine.switches(), counts.switches)
        self._adopt(levels, probing_rules.shaved_variables(counts.variables), strengths)
