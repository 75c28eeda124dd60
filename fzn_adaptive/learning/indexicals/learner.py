"""Chooses and proves the indexicals of a relation.

Each bound gets the form that brings it closest to the hulls. While that leaves enough to gain, more
are fitted to the boxes where it falls short, and the bound is the best of them all.
"""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fzn_adaptive.errors import InputError
from fzn_adaptive.learning.indexicals.budget import UNLIMITED, Budget, OutOfTime
from fzn_adaptive.learning.indexicals.examples import Examples, sample
from fzn_adaptive.learning.indexicals.fitting import SOLVED, Fitter, Floats, Form
from fzn_adaptive.learning.indexicals.program import (
    SUM_LIMIT,
    Boxes,
    Indexical,
    Program,
    Sum,
    range_of,
    sizes_of,
)
from fzn_adaptive.learning.indexicals.relation import Relation

BOXES = 800
_FEWEST_BOXES = 20
_MOST_PER_BOUND = 4
_LEAST_GAIN = 0.015  # of the distance that a bound starts with
_SEED_BOXES = 3
_REFITS = 3
_PROOF_ROUNDS = 8
_RAMP_COST = 0.004  # the share of its gain that an indexical pays for each ramp
_CLOSE_ENOUGH = 0.99


def learn(
    relation: Relation,
    seed: int,
    report: Callable[[str], None],
    boxes: int,
    budget: Budget = UNLIMITED,
) -> Program:
    chance = np.random.default_rng(seed)
    box = _proved_hull(relation, budget.part(1 / 6))
    report(f"Computing the hulls of {boxes} boxes")
    examples = sample(relation, box, boxes, chance, budget.part(1 / 3))
    if (count := len(examples.boxes)) < boxes:
        if count < _FEWEST_BOXES:
            raise OutOfTime(f"only {count} hulls were computed in time, too few to learn from")
        report(f"There was time for {count} of them")
    varying = [side for side in range(len(box)) if box[side] < -box[side ^ 1]]
    endings: Counter[str] = Counter()
    sides = varying if len(varying) > 2 else []
    bounds = [_Bound(relation, side, box, examples, endings) for side in sides]
    program = Program(box, ())
    unfinished = bounds
    for turn in range(_MOST_PER_BOUND):
        improved = []
        for place, bound in enumerate(unfinished):
            # Few bounds need their whole share, so each may take two.
            share = budget.part(min(2 / (len(unfinished) - place), 1))
            if indexical := bound.next_indexical(program, chance, share):
                program = Program(box, (*program.indexicals, indexical))
                improved.append(bound)
        if not improved:
            break
        unfinished = improved
        report(f"Round {turn + 1}: {len(program.indexicals)} indexicals fitted and proved")
    if budget.is_spent:
        report("The time is up. With a larger --budget, the indexicals may prune more")
    _report_failed_fits(endings, report)
    return _without_spares(program, {bound.side: bound for bound in bounds})


def _report_failed_fits(endings: Counter[str], report: Callable[[str], None]) -> None:
    """Or a failure would pass for a predicate that has no good indexicals."""
    failed = endings.total() - endings[SOLVED]
    causes = ", ".join(sorted(endings.keys() - {SOLVED}))
    finding = f"HiGHS gave up on {failed} of {endings.total()} fits ({causes})"
    if failed and not endings[SOLVED]:
        raise InputError(finding)
    if failed:
        report(f"Warning: {finding}, so the indexicals may prune less than they could")


def _proved_hull(relation: Relation, budget: Budget) -> Boxes:
    box = relation.domains.copy()
    relation.extremes(box, budget)
    for side in range(len(box)):
        for _ in range(_PROOF_ROUNDS):
            least = int(relation.known[:, side].min())
            if least == box[side]:
                break
            cut, excess = relation.examine(Indexical(side, least, Sum(0), Sum(1)), budget)
            if excess is not None:
                box[side] = max(box[side], least - excess)
            if not len(cut):
                break
    return box


def _without_spares(program: Program, bounds: "dict[int, _Bound]") -> Program:
    """Drops the indexicals whose work later ones do."""
    for indexical in program.indexicals:
        rest = Program(program.box, tuple(i for i in program.indexicals if i is not indexical))
        bound = bounds[indexical.side]
        bound.start_from(rest)
        if bound.gain_of(indexical) < bound.least_gain / 4:
            program = rest
    return Program(program.box, tuple(sorted(program.indexicals, key=lambda i: i.side)))


class _Candidate(NamedTuple):
    merit: float
    fitter: Fitter
    objective: Floats
    weights: Floats

    @property
    def can_be_rounded(self) -> bool:
        return next(self.fitter.roundings(self.weights), None) is not None


def _merit(candidate: _Candidate) -> float:
    return candidate.merit


class _Bound:
    """The learning of one side's lower bound."""

    def __init__(
        self, relation: Relation, side: int, box: Boxes, examples: Examples, endings: Counter[str]
    ) -> None:
        self.side = side
        self._relation = relation
        self._boxes = examples.boxes
        self._hulls = examples.hulls[:, side]
        self._has_solution = sizes_of(examples.hulls) > 0
        self._reached = self._goals = self._boxes[:, side]
        low, high = range_of(box, side)
        distance = float((self._hulls - self._reached).sum())
        self.least_gain = max(_LEAST_GAIN * distance, 1e-4 * (high - low) * len(self._boxes))
        self._fitters = [Fitter(form, side, box, endings) for form in Form]
        self._keep(examples.extremes)

    def start_from(self, program: Program) -> None:
        narrowed = program.apply(self._boxes)
        self._reached = narrowed[:, self.side]
        self._goals = np.where(sizes_of(narrowed) > 0, self._hulls, self._reached)

    def gain_of(self, indexical: Indexical) -> float:
        return self._gain(indexical.bound(self._boxes).astype(np.float64))

    def next_indexical(
        self, program: Program, chance: np.random.Generator, budget: Budget
    ) -> Indexical | None:
        self.start_from(program)
        shortfalls = np.maximum(self._goals - self._reached, 0)
        open_ = shortfalls * self._has_solution
        if shortfalls.sum() < self.least_gain or not open_.any():
            return None
        seeds = chance.choice(len(open_), _SEED_BOXES, p=open_ / open_.sum())
        starts = [open_ > 0, *(np.arange(len(open_)) == seed for seed in seeds)]
        fitting = budget.part(1 / 2)
        by_form = [self._candidates(fitter, starts, fitting) for fitter in self._fitters]
        bests = [max(found, key=_merit) for found in by_form if found]
        # On wide domains, the weights of a quotient may not fit in 64 bits.
        usable = (best for best in sorted(bests, key=_merit, reverse=True) if best.can_be_rounded)
        return self._proved(best, budget) if (best := next(usable, None)) else None

    def _gain(self, bounds: Floats) -> float:
        """How much of the paper's distance these bounds take away."""
        return float(np.maximum(np.minimum(bounds, self._goals) - self._reached, 0).sum())

    def _keep(self, solutions: Boxes) -> None:
        for fitter in self._fitters:
            fitter.keep(solutions)

    def _candidates(
        self, fitter: Fitter, starts: "list[np.ndarray]", budget: Budget
    ) -> list[_Candidate]:
        """Fits to some boxes, then again to those where that fit beats the bound so far.

        Dividing by the last fit's divisors makes the excess of a quotient its distance, as in the
        iteration of Sanathanan and Koerner.
        """
        features = fitter.features(self._boxes)
        excesses = fitter.excesses(self._boxes, self._hulls)
        candidates = []
        for chosen in starts:
            emphasis, last_gain = chosen.astype(np.float64), 0.0
            for _ in range(_REFITS):
                objective = emphasis @ excesses / emphasis.sum()
                weights = None if budget.is_spent else fitter.fit(objective)
                if weights is None:
                    break
                bounds = fitter.bounds(features, weights)
                gain = self._gain(bounds)
                if gain <= last_gain:
                    break
                merit = gain * (1 - _RAMP_COST) ** int((weights[1:] > 0).sum())
                candidates.append(_Candidate(merit, fitter, objective, weights))
                wins = (bounds > self._reached) & self._has_solution
                emphasis, last_gain = wins / fitter.divisors(features, weights), gain
                if not wins.any():
                    break
        return candidates

    def _proved(self, candidate: _Candidate, budget: Budget) -> Indexical | None:
        """Refits with the solutions that a fit would cut, until one is proved to cut none."""
        best, best_gain = None, self.least_gain
        for _ in range(_PROOF_ROUNDS):
            fitted = self._rounded_fit(candidate)
            if fitted is None or self.gain_of(fitted) <= best_gain:
                break
            cut, excess = self._relation.examine(fitted, budget)
            if excess is not None and fitted.lowered(excess).numerator.magnitude <= SUM_LIMIT:
                proved = fitted.lowered(excess)
                if self.gain_of(proved) > best_gain:
                    best, best_gain = proved, self.gain_of(proved)
            if not len(cut) or budget.is_spent:
                break
            self._keep(cut)
            if best_gain >= _CLOSE_ENOUGH * self.gain_of(fitted):
                break
        return best

    def _rounded_fit(self, candidate: _Candidate) -> Indexical | None:
        """With the smallest integers that lose next to nothing."""
        fitter = candidate.fitter
        weights = fitter.fit(candidate.objective)
        if weights is None:
            return None
        enough = _CLOSE_ENOUGH * self._gain(fitter.bounds(fitter.features(self._boxes), weights))
        tried = []
        for indexical in fitter.roundings(weights):
            if self.gain_of(indexical) >= enough:
                return indexical
            tried.append(indexical)
        return max(tried, key=self.gain_of, default=None)
