"""Probing, trials of the globals' strengths and a bandit per depth, on a budget.

Recovering relations, probing, and trying strengths and singleton levels are all *exploring*, and
together get about a tenth of the work at most. What is found to pay comes on top.
"""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fzn_adaptive.engine import consistency_binding as binding
from fzn_adaptive.engine.consistency_binding import LEVELS
from fzn_adaptive.engine.engine import Switch
from fzn_adaptive.search.consistency.controller import ConsistencyController
from fzn_adaptive.search.consistency.relaxed import is_worth_trying, relaxation_share
from fzn_adaptive.search.consistency.trials import StrengthTrials
from fzn_adaptive.search.session import Session
from fzn_adaptive.selectors import probing_rules
from fzn_adaptive.selectors.bandits import UpperConfidenceBound
from fzn_adaptive.selectors.depths import ThriftyDepthBandits

if TYPE_CHECKING:
    from fzn_adaptive.search.profile import ConsistencyRecord
    from fzn_adaptive.search.root_relaxation import RootRelaxation

FIRST_REVIEW_TICKS = 20_000_000  # an easy model is solved before anything is explored
_REVIEW_GROWTH = 8
_PROBING_SHARE = 0.03  # of the work before a review; recovery may take as much again
_SINGLETON_SHARE = 0.01
_TICKS_PER_ARGUMENT = 8  # what it takes to look through the model
_LARGEST_DOMAIN = 64
_DEPTH_LEVELS = ("lpp", "bsac", "poac")
_CHOSEN_DEPTHS = 24
_OFFERED = "linear equality"  # these propagators exist only for probing to wake them


class AutomaticLevels(ConsistencyController):
    def __init__(self, session: Session, prior: "ConsistencyRecord | None" = None) -> None:
        """With a `prior`, what paid before is set up at once, and the rest is explored less."""
        super().__init__(session)
        self._prior = prior
        self._raised: dict[str, str] = {}  # by kind of global, as of the last review
        self.review_ticks = 0
        self._reading_ticks = _TICKS_PER_ARGUMENT * session.compiled.size.entries
        self._next_review = FIRST_REVIEW_TICKS
        self._singletons: ThriftyDepthBandits | None = None
        self._root: RootRelaxation | None = None  # once `lp` is among the levels
        self._trials: StrengthTrials | None = None
        self._has_relations = False
        self._candidates = np.empty(0, np.bool_)
        self._own_strengths = {s.propagator: s.strength for s in session.engine.switches()}

    @property
    def explored(self) -> int:
        """In ticks."""
        explorers = self._singletons, self._trials
        return self.review_ticks + sum(explorer.explored for explorer in explorers if explorer)

    @property
    def _thrift(self) -> float:
        return 0.25 if self._prior and not (self._prior.levels or self._prior.strengths) else 1

    def expect(self, paid: "ConsistencyRecord") -> None:
        self._prior = paid

    def start(self) -> None:
        if not self._prior:
            return
        engine = self.session.engine
        if _OFFERED in self._prior.strengths:
            self._offer_equations()
        for switch in engine.switches():
            strength = self._prior.strengths.get(switch.name, switch.strength)
            if strength in switch.stronger_than(switch.strength):
                engine.set_strength(switch.propagator, strength)
                self._own_strengths[switch.propagator] = strength
        if self._prior.levels:
            self._next_review = 0

    def what_paid(self) -> "ConsistencyRecord | None":
        from fzn_adaptive.search.profile import ConsistencyRecord

        if not self._singletons:
            return None
        levels = {LEVELS[level] for level in self._levels.tolist()} - {"plain"}
        # Whether the relaxation pays is found out anew for each instance.
        paying = [level for level in self._singletons.paying_levels() if level != "lp"]
        return ConsistencyRecord((*sorted(levels), *paying), self._raised)

    def statistics(self) -> dict[str, int]:
        return super().statistics() | {"ticks_exploring": self.explored}

    def offer_relaxation(self, root: "RootRelaxation") -> None:
        if not self._root and is_worth_trying(self.session, root):
            self._root = root
            if self._singletons:
                self.review_ticks += self._singletons.explored
                self._start_bandits()

    def review(self) -> None:
        is_due = self.session.counts.ticks >= self._next_review
        if is_due and not (self._trials and self._trials.is_running):
            self._explore()
            self._note_raised()
        if self._trials and self._trials.review():
            self._note_raised()

    def _explore(self) -> None:
        counts = self.session.counts
        before = counts.ticks
        work = max(before, FIRST_REVIEW_TICKS)
        self._next_review = work * _REVIEW_GROWTH
        budget = int(_PROBING_SHARE * self._thrift * work)
        if not self._singletons:
            self._start_bandits()
            self._prepare_trials()
        if not self._has_relations and (self.session.recovery or self._reading_ticks < budget):
            self._recover(budget)
        self._learn_by_probing(budget)
        self.review_ticks += counts.ticks - before

    def _note_raised(self) -> None:
        self._raised = {
            switch.name: switch.strength
            for switch in self.session.engine.switches()
            if switch.strength in switch.stronger_than(self._own_strength(switch))
        }

    def _own_strength(self, switch: Switch) -> str:
        otherwise = "bounds" if switch.name == _OFFERED else switch.strength
        return self._own_strengths.get(switch.propagator, otherwise)

    def _prepare_trials(self) -> None:
        """Without conflict analysis, probing alone judges the globals."""
        engine = self.session.engine
        switches = [switch for switch in engine.switches() if switch.name != _OFFERED]
        if switches and engine.learns:
            self._trials = StrengthTrials(self.session, switches, FIRST_REVIEW_TICKS)

    def _start_bandits(self) -> None:
        session = self.session
        _ = session.network
        levels = (*_DEPTH_LEVELS, "lp") if self._root else _DEPTH_LEVELS
        policy = partial(UpperConfidenceBound, len(levels), 2)
        self.bandits = self._singletons = ThriftyDepthBandits(levels, policy, self._credit)
        outcome = binding.enforce(
            session.engine,
            "lpp",
            within_probes="lpp",
            beside_lp="lpp",
            relations_lead=False,  # so probing counts only what they add
            chooser=self.bandits,
            chosen_depths=_CHOSEN_DEPTHS,
        )
        session.check(outcome)

    def _credit(self) -> float:
        share = _SINGLETON_SHARE * self._thrift
        if self._root and self._singletons:
            share += relaxation_share(self._root, self._singletons)
        return share * int(self.session.counts.ticks)

    def _recover(self, budget: int) -> None:
        recovery = self.session.recover_relations(_LARGEST_DOMAIN, budget)
        self._has_relations = not recovery.too_large
        relations = recovery.relations
        # The others are left to their own propagators, which need no literal per value.
        self._candidates = relations["is_indirect"] | (
            relations["is_encoded"] & (relations["triangles"] > 0)
        )
        self._levels = np.zeros(len(relations), np.uint8)

    def _learn_by_probing(self, budget: int) -> None:
        engine = self.session.engine
        if len(self._levels):
            self._assign(np.where(self._candidates, LEVELS.index("ac"), 0))
        counts = self._probe(bsac_period=0, ticks=budget)
        levels = self._levels
        if levels.any():
            self.classification = probing_rules.classify_relations(counts.relations)
            levels = probing_rules.paying_levels(self.classification, counts)
        switches = engine.switches()
        own = [switch._replace(strength=self._own_strength(switch)) for switch in switches]
        paying = probing_rules.paying_strengths(own, counts)
        # Only the trials take back what the trials have decided.
        strengths = [
            now.strength if self._trials and now.name != _OFFERED and at == given.strength else at
            for now, given, at in zip(switches, own, paying, strict=True)
        ]
        self._adopt(levels, np.zeros(len(counts.variables), np.bool_), strengths)
