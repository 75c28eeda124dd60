"""The learning phase: the vote solves one instance after another, and learns from each."""

import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fzn_adaptive.engine import advisors_binding
from fzn_adaptive.engine.engine import UNLIMITED, Outcome, Slice
from fzn_adaptive.flatzinc.model import Model
from fzn_adaptive.learning.advisors.examples import examples
from fzn_adaptive.learning.advisors.weights import Learner
from fzn_adaptive.options import Options
from fzn_adaptive.search.restarts import schedule
from fzn_adaptive.search.session import SearchEnded, Session, Solution, open_session
from fzn_adaptive.selectors.advisors import voting_weights

EXPERTISE = 10  # tasks solved in a row
_RESTART_SCALE = 100


@dataclass(frozen=True)
class Syllabus:
    no_learning: bool = False
    no_simplify: bool = False
    seed: int = 0
    seconds: float = 5  # per task
    steps: int = UNLIMITED  # per task
    most_tasks: int = 50
    branching: str = "2-way"  # d-way is for a syllabus with no_learning

    def options(self) -> Options:
        return Options(
            seed=self.seed % 2**64,
            no_learning=self.no_learning,
            no_simplify=self.no_simplify,
            branching=self.branching,
        )


class Task(NamedTuple):
    instance: str
    solutions: int
    cost: float  # of the best one; infinite if the task was not solved
    steps: int
    streak: int = 0  # of solved tasks, this one included

    @property
    def is_solved(self) -> bool:
        return self.cost < inf


def steps_taken(session: Session, branching: str) -> int:
    """A node takes two: a variable, then a value. After a failure, d-way keeps the variable."""
    counts = session.counts
    return int(2 * counts.nodes - counts.failures * (branching == "d-way"))


def learn_weights(
    models: Iterable[Model], learner: Learner, members: NDArray[np.bool_], syllabus: Syllabus
) -> Iterator[Task]:
    """Each task as it ends, until the learner is an expert or the tasks are used up."""
    streak = 0
    for number, model in enumerate(islice(models, syllabus.most_tasks)):
        weights = np.where(members, learner.ledger.weights, 0)
        task = _attempt(model, weights, replace(syllabus, seed=syllabus.seed + number), learner)
        learner.end_task(solved=task.is_solved)
        streak = streak + 1 if task.is_solved else 0
        yield task._replace(streak=streak)
        if streak == EXPERTISE:
            return


def examine(model: Model, weights: Mapping[str, float], syllabus: Syllabus) -> Task:
    """A task for the advisors that beat their benchmarks, from which nothing is learned."""
    return _attempt(model, voting_weights(weights), syllabus, None)


def _attempt(
    model: Model, weights: NDArray[np.float64], syllabus: Syllabus, learner: Learner | None
) -> Task:
    session = open_session(model, syllabus.options())
    session.consult_advisors(weights, training=learner is not None)
    counts = session.counts
    solutions = nodes_before = 0
    cost = inf
    try:
        for solution in _solutions(session, syllabus):
            if learner:
                values = solution.values[session.network.terms]
                found = examples(advisors_binding.trace(session.engine), values)
                learner.learn(found, counts.nodes - nodes_before)
            solutions, nodes_before, cost = solutions + 1, counts.nodes, session.cost or 0
            if solution.objective is None:
                break
    except SearchEnded as end:
        if end.outcome == Outcome.EXHAUSTED:
            cost = session.cost or 0
    return Task(model.name, solutions, cost, steps_taken(session, syllabus.branching))


def _solutions(session: Session, syllabus: Syllabus) -> Iterator[Solution]:
    """Those that the vote finds within the task's limits."""
    counts, deadline = session.counts, time.monotonic() + syllabus.seconds
    most_nodes = syllabus.steps if syllabus.branching == "d-way" else syllabus.steps // 2
    for conflicts in schedule("none" if syllabus.no_learning else "luby", 1, _RESTART_SCALE):
        plans = [Slice("advisors", guided=True, conflicts=conflicts)]
        # Without a solution there is nothing to learn from, and an incumbent helps to the next.
        if counts.failures and session.cost is None and session.model.objective is not None:
            plans.insert(0, Slice("vsids", guided=True, conflicts=conflicts))
        for plan in plans:
            # One node to spare, or a solution at the very last step would go unseen.
            for solution in session.run(plan._replace(nodes=most_nodes + 1 - counts.nodes)):
                is_over = steps_taken(session, syllabus.branching) > syllabus.steps
                if solution and plan.branching == "advisors" and not is_over:
                    yield solution
                if is_over or time.monotonic() > deadline:
                    return
