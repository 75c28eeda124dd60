"""Starts a search from a stored solution and a stored bound.

Both are facts about the FlatZinc: presolve may drop solutions, but never the last best one, and no
bound of a session rests on the 64-bit limit. So they hold under any flags.
"""

from __future__ import annotations

from contextlib import closing

import numpy as np

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.flatzinc.directives import fixings
from fzn_adaptive.flatzinc.model import Integers
from fzn_adaptive.search.session import SearchEnded, Session, Solution, Steps
from fzn_adaptive.search.solver import Solver
from fzn_adaptive.search.team import Search

FINDER = "checkpoint"
_REPLAY_CONFLICTS = 1000


def resumed(
    solver: Solver, values: Integers | None, bound: int | None, is_refuted: bool, search: Search
) -> Search:
    """The stored solution, and then those of the search that beat it."""
    if is_refuted:
        return Outcome.EXHAUSTED
    session, term = solver.session, solver.model.objective
    least = None if bound is None else session.sign * bound
    ending = None if least is None else _impose_bound(solver, least)
    if values is None:
        return ending or (yield from search)
    yield Solution(values, None if term is None else int(values[term]), FINDER)
    cost = session.cost_of(values)
    if ending or cost == least:
        return ending or Outcome.EXHAUSTED
    with closing(_from_solution(solver, values, search)) as steps:
        while True:
            try:
                solution = next(steps)
            except StopIteration as end:
                outcome: Outcome | None = end.value
                return outcome
            is_better = solution is not None and session.cost_of(solution.values) < cost
            cost = session.cost_of(solution.values) if solution and is_better else cost
            yield solution if is_better else None


def _impose_bound(solver: Solver, least: int) -> Outcome | None:
    try:
        for session in solver.team.sessions:
            if solver.options.is_local_only:
                session.bound = least if session.bound is None else max(session.bound, least)
            else:
                session.prove_cost_at_least(least)
    except SearchEnded as end:
        return end.outcome
    return None


def _from_solution(solver: Solver, values: Integers, search: Search) -> Search:
    if not (solver.options.is_local_only or solver.compiled.problem.has_ended):
        try:
            yield from _replay(solver.session, values)
        except SearchEnded as end:
            return end.outcome
        found = solver.session.incumbent
        solver.start_near(values if found is None else found)
    return (yield from search)


def _replay(session: Session, values: Integers) -> Steps:
    """The arms need a solution of the presolved model, so the engine finds this one again.

    This run's presolve may have dropped it for a symmetric one. Then it is only a hint.
    """
    roots = session.problem.description.roots[: len(values)]
    decisions = session.compiled.decisions
    others = np.setdiff1d(np.flatnonzero(roots >= 0), decisions).astype(np.int32)
    terms = np.concatenate([decisions[roots[decisions] >= 0], others])
    rows = [session.cost_at_most(session.cost_of(values)), fixings(terms, values[terms])]
    plan = Slice(
        "vsids",
        conflicts=_REPLAY_CONFLICTS,
        assumptions=np.concatenate(rows),
        soft_count=len(terms),
        tolerance=2 * len(terms),
    )
    session.finder = FINDER
    yield from session.run(plan)
