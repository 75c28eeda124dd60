"""Several learning phases, each with other advisors, and a contest among their results.

A vote learns from its own choices, so the largest bloc of like-minded advisors tends to confirm
itself. Random subsets break such blocs up (Petrovic and Epstein, 2007).
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import cycle
from typing import NamedTuple

import numpy as np

from fzn_adaptive.flatzinc.model import Model
from fzn_adaptive.learning.advisors.tasks import Syllabus, Task, examine, learn_weights
from fzn_adaptive.learning.advisors.weights import Learner
from fzn_adaptive.selectors.advisors import ADVISORS, IS_VOTER

_SUBSET_SHARE = 0.35


class Candidate(NamedTuple):
    weights: dict[str, float]
    tasks: list[Task]
    exam: list[Task]  # on every training instance, without learning


class Contest:
    def __init__(
        self, models: Sequence[Model], new_learner: Callable[[], Learner], syllabus: Syllabus
    ) -> None:
        self.candidates: list[Candidate] = []
        self._models = models
        self._new_learner = new_learner
        self._syllabus = syllabus

    def run(self, count: int) -> Iterator[Task]:
        """The learning tasks as they end. The first candidate has all advisors, as in the paper."""
        chance = np.random.default_rng(self._syllabus.seed)
        for number in range(count):
            members = IS_VOTER & (chance.random(len(IS_VOTER)) < (_SUBSET_SHARE if number else 1))
            syllabus = replace(self._syllabus, seed=int(chance.integers(2**32)))
            order = [self._models[i] for i in chance.permutation(len(self._models))]
            learner, tasks = self._new_learner(), []
            for task in learn_weights(cycle(order), learner, members, syllabus):
                tasks.append(task)
                yield task
            weights = {
                name: weight
                for name, weight in learner.ledger.by_name().items()
                if members[ADVISORS[name]] or not IS_VOTER[ADVISORS[name]]
            }
            exam = [examine(m, weights, self._syllabus) for m in self._models] if count > 1 else []
            self.candidates.append(Candidate(weights, tasks, exam))

    def winner(self) -> Candidate:
        """The one whose answers are beaten least often, and then the one with the fewest steps."""

        def demerits(candidate: Candidate) -> tuple[int, int]:
            beaten = sum(
                theirs.cost < own.cost
                for other in self.candidates
                for own, theirs in zip(candidate.exam, other.exam, strict=True)
            )
            return beaten, sum(task.steps for task in candidate.exam)

        return min(self.candidates, key=demerits)
