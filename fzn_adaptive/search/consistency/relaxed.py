"""The relaxation under the model's own search, where it only prunes, at the depths that pay."""

from functools import partial

from fzn_adaptive.engine import consistency_binding as binding
from fzn_adaptive.search.consistency.controller import ConsistencyController
from fzn_adaptive.search.root_relaxation import RootRelaxation
from fzn_adaptive.search.session import Session
from fzn_adaptive.selectors.bandits import UpperConfidenceBound
from fzn_adaptive.selectors.depths import ThriftyDepthBandits

_LEVELS = ("plain", "lp")
_CHOSEN_DEPTHS = 200
_SHARE_PER_STRENGTH, _GREATEST_SHARE = 0.01, 0.3


def is_worth_trying(session: Session, root: RootRelaxation) -> bool:
    return session.model.objective is None or root.raises_bound


def relaxation_share(root: RootRelaxation, bandits: ThriftyDepthBandits) -> float:
    """Of all work, for trying the level `lp` at depths where it has yet to pay."""
    share = min(_SHARE_PER_STRENGTH * root.strength, _GREATEST_SHARE)
    # A good bound at the root is no proof that it prunes below.
    return share * (root.trust if bandits.relaxation_refutes else root.novelty)


class RelaxedLevels(ConsistencyController):
    def offer_relaxation(self, root: RootRelaxation) -> None:
        session = self.session
        if self.bandits or not is_worth_trying(session, root):
            return
        bandits: ThriftyDepthBandits = ThriftyDepthBandits(
            _LEVELS,
            partial(UpperConfidenceBound, len(_LEVELS), 2),
            lambda: relaxation_share(root, bandits) * session.counts.ticks,
        )
        self.bandits = bandits
        outcome = binding.enforce(
            session.engine, "plain", chooser=self.bandits, chosen_depths=_CHOSEN_DEPTHS
        )
        session.check(outcome)
