"""What the values of a restart imply for the variables that last_val and complete look at.

A run that fails must still move the model's counters on. The search engine cannot be asked, as it
may refute a run by what it has learnt before it has set anything. So this is worked out by
propagation on the model as written: first on the constraints of on_restart alone, which the other
constraints cannot then cut short by a conflict.
"""

import numpy as np

from fzn_adaptive.engine.engine import Engine, Outcome
from fzn_adaptive.engine.model_binding import Problem
from fzn_adaptive.flatzinc.directives import RestartTerms, fixings
from fzn_adaptive.flatzinc.model import CONSTANT, INTRODUCED, Flags, Integers, Model, Terms
from fzn_adaptive.search.session import SearchEnded, Session


class Evaluator:
    def __init__(self, session: Session, terms: RestartTerms) -> None:
        self._session = session
        self._control = _engine_for(session.model, ~_control_rows(session.model, terms))
        self._whole = _engine_for(session.model, None)

    def bounds(self, given: Integers, own_rows: int, terms: Terms) -> Integers:
        """Lower and upper, for each term. Beyond `own_rows`, `given` is from a solution."""
        bounds = self._implied(self._control, given, terms)
        # The solution's values may lead to a conflict before a term is reached.
        for engine, rows in ((self._control, given[:own_rows]), (self._whole, given)):
            is_open = bounds[:, 0] < bounds[:, 1]
            if is_open.any():
                rows = np.concatenate([rows, fixings(terms[~is_open], bounds[~is_open, 0])])
                bounds[is_open] = self._implied(engine, rows, terms[is_open])
        return bounds

    def implies_any(self, given: Integers, booleans: Terms) -> bool:
        return bool(self._implied(self._whole, given, booleans)[:, 0].any())

    def _implied(self, engine: Engine, given: Integers, terms: Terms) -> Integers:
        before = engine.statistics.ticks
        with self._session.engine.also_stopping(engine):
            outcome, bounds = engine.imply(given, terms)
        self._session.charge(engine.statistics.ticks - before)
        if outcome not in (Outcome.OK, Outcome.ASSUMPTIONS_FAILED):
            raise SearchEnded(outcome)
        return bounds


def _engine_for(model: Model, left_out: "Flags | None") -> Engine:
    problem = Problem.translated(model.native, left_out)
    problem.restate(None, model.confined, maximize=False)
    problem.conclude()
    engine = Engine(seed=0, learning=False, simplify=False)
    engine.lower(problem)
    engine.prepare()
    return engine


def _control_rows(model: Model, terms: RestartTerms) -> Flags:
    """The constraints that given terms and markers reach through the compiler's variables alone."""
    rows, members = _incidences(model)
    conducts = model.flags & (INTRODUCED | CONSTANT) == INTRODUCED
    conducts[terms.watched] = conducts[terms.solved] = False
    is_reached = np.zeros(len(conducts), np.bool_)
    is_reached[terms.given] = is_reached[terms.markers] = True
    is_reached &= model.flags & CONSTANT == 0
    is_control = np.zeros(sum(len(group.lines) for group in model.groups.values()), np.bool_)
    while len(found := rows[is_reached[members]]):
        is_control[found] = True
        is_done = is_control[rows]
        is_reached[members[is_done]] |= conducts[members[is_done]]
        rows, members = rows[~is_done], members[~is_done]
    return is_control


def _incidences(model: Model) -> tuple[Integers, Terms]:
    """A constraint's number and a term, for each use of a term."""
    groups = model.groups.values()
    arities = np.concatenate([np.full(len(g.lines), g.args.shape[1]) for g in groups])
    rows = np.repeat(np.arange(len(arities)), arities)
    first, size = np.concatenate([g.args.reshape(-1, 2) for g in groups]).astype(np.int64).T
    is_scalar = size < 0
    size[is_scalar] = 0
    places = np.repeat(first - (np.cumsum(size) - size), size) + np.arange(size.sum())
    members = np.concatenate([first[is_scalar].astype(np.int32), model.pool[places]])
    return np.concatenate([rows[is_scalar], np.repeat(rows, size)]), members
