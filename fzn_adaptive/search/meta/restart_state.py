"""What on_restart's predicates stand for: the values that one run hands to the next."""

from enum import IntEnum

import numpy as np
import numpy.random

from fzn_adaptive.flatzinc.directives import RestartTerms, fixings
from fzn_adaptive.flatzinc.model import INT64_MIN, Integers
from fzn_adaptive.search.meta.evaluation import Evaluator
from fzn_adaptive.search.session import Session


class Status(IntEnum):
    """As MiniZinc numbers them. Every solution ends its run, so there is no use for OPT."""

    START = 1
    UNKNOWN = 2
    UNSAT = 3
    SAT = 4


class RestartState:
    def __init__(self, session: Session, terms: RestartTerms, seed: int) -> None:
        self.is_complete = False  # by the model's word
        self._session = session
        self._terms = terms
        self._chance = numpy.random.default_rng([seed, 2])
        self._status = Status.START
        model = session.model
        lower, upper = model.lower[terms.last_values], model.upper[terms.last_values]
        self._last_values = np.where(lower == INT64_MIN, np.minimum(upper, 0), lower)
        self._solution_values: Integers | None = None  # until then they are left open
        self.first_values = self._remembered()
        is_watching = len(terms.watched) or len(terms.markers)
        self._evaluator = Evaluator(session, terms) if is_watching else None

    @property
    def fingerprint(self) -> bytes | None:
        """Equal ones lead to the same run, while no solution is found. None if chance has a say."""
        lows, highs = self._terms.ranges.T
        return None if (lows < highs).any() else self._remembered().tobytes()

    def next_values(self) -> Integers:
        """As assumptions for the next run."""
        terms = self._terms
        lows, highs = terms.ranges.T
        drawn = self._chance.integers(lows, np.maximum(lows, highs), endpoint=True)
        rows = [self._remembered(), fixings(terms.uniforms, drawn)]
        if self._solution_values is not None:
            rows.append(fixings(terms.solution_values, self._solution_values))
        return np.concatenate(rows)

    def note_solution(self, values: Integers) -> None:
        self._solution_values = values[self._terms.solved]

    def end_with_solution(self, given: Integers, values: Integers) -> None:
        terms = self._terms
        self._status, self._last_values = Status.SAT, values[terms.watched]
        self.note_solution(values)
        if self._evaluator and values[terms.markers].any():
            # A half-reified marker may be true for no reason, so it has to follow from the rest.
            chosen = np.concatenate([self._session.compiled.decisions, terms.watched])
            rows = np.concatenate([given, fixings(chosen, values[chosen])])
            self.is_complete = self._evaluator.implies_any(rows, terms.markers)

    def end_without_solution(self, given: Integers, *, is_refuted: bool) -> None:
        terms = self._terms
        self._status = Status.UNSAT if is_refuted else Status.UNKNOWN
        if not self._evaluator:
            return
        own_rows = len(given) - (0 if self._solution_values is None else len(terms.solved))
        bounds = self._evaluator.bounds(
            given, own_rows, np.concatenate([terms.markers, terms.watched])
        )
        markers, watched = np.split(bounds, [len(terms.markers)])
        self.is_complete = bool(markers[:, 0].any())
        self._last_values = np.where(
            watched[:, 0] == watched[:, 1], watched[:, 0], self._last_values
        )

    def _remembered(self) -> Integers:
        status = fixings(self._terms.statuses, self._status)
        return np.concatenate([status, fixings(self._terms.last_values, self._last_values)])
