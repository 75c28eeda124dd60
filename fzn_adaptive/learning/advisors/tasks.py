"""The learning phase: the vote solves one instance after another, and learns from each."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from fzn_adaptive.engine import advisors_binding
from fzn_adaptive.engine.engine import UNLIMITED, Outcome, Slice
from fzn_adaptive.flatzinc.model import Model
from fzn_adaptive.learning.advisors.examples import examples
from fzn_adaptive.learning.advisors.weights import Learner
from fzn_adaptive.options import Options
from fzn_adaptive.search.restarts import schedule
from fzn_adaptive.search.session import SearchEnded, Session, open_session
from fzn_adaptive.selectors.advisors import IS_VOTER

EXPERTISE = 10  # tasks solved in a row
STEPS_PER_NODE = 2  # a variable, then a value
_RESTART_SCALE = 100
_HELP = 10_000  # conflicts


@dataclass(frozen=True)
class Syllabus:
    no_learning: bool = False
    no_simplify: bool = False
    seed: int = 0
    seconds: float = 5  # per task
    steps: int = UNLIMITED  # per task
    most_tasks: int = 50


class Task(NamedTuple):
    instance: str
    is_solved: bool
    solutions: int
    steps: int
    streak: int  # of solved tasks, this one included


def learn_weights(models: Iterable[Model], learner: Learner, syllabus: Syllabus) -> Iterator[Task]:
    """Each task as it ends, until the learner is an expert or the tasks are used up."""
    streak = 0
    for number, model in enumerate(islice(models, syllabus.most_tasks)):
        options = Options(
            seed=(syllabus.seed + number) % 2**64,
            no_learning=syllabus.no_learning,
            no_simplify=syllabus.no_simplify,
        )
        session = open_session(model, options)
        solutions, is_closed = _attempt(session, learner, syllabus)
        is_solved = is_closed or solutions > 0
        learner.end_task(solved=is_solved)
        streak = streak + 1 if is_solved else 0
        yield Task(model.name, is_solved, solutions, STEPS_PER_NODE * session.counts.nodes, streak)
        if streak == EXPERTISE:
            return


def _attempt(session: Session, learner: Learner, syllabus: Syllabus) -> tuple[int, bool]:
    """The number of solutions, and whether the search was completed."""
    engine, counts = session.engine, session.counts
    session.consult_advisors(np.where(IS_VOTER, learner.ledger.weights, 0), training=True)
    deadline = time.monotonic() + syllabus.seconds
    last_node = syllabus.steps // STEPS_PER_NODE
    solutions = nodes_before = 0
    try:
        for conflicts in schedule("none" if syllabus.no_learning else "luby", 1, _RESTART_SCALE):
            # Without a solution there is nothing to learn from, and an incumbent helps to the next.
            if counts.failures and session.cost is None and session.model.objective is not None:
                for _ in session.run(Slice("vsids", True, conflicts=min(conflicts, _HELP))):
                    if time.monotonic() > deadline:
                        break
            # One node to spare, or a solution at the very last step would go unseen.
            nodes = last_node + 1 - counts.nodes
            for solution in session.run(Slice("advisors", True, conflicts=conflicts, nodes=nodes)):
                if solution:
                    values = solution.values[session.network.terms]
                    found = examples(advisors_binding.trace(engine), values)
                    learner.learn(found, counts.nodes - nodes_before)
                    solutions, nodes_before = solutions + 1, counts.nodes
                is_done = solution is not None and solution.objective is None
                if is_done or counts.nodes > last_node or time.monotonic() > deadline:
                    return solutions, is_done
    except SearchEnded as end:
        return solutions, end.outcome == Outcome.EXHAUSTED
    raise AssertionError("a schedule never ends")
