"""Assignments that were found outside the engine."""

import numpy as np
import pytest

from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.session import SearchEnded, open_session
from search.test_threads import weighted_jobs
from support.command import pigeons

GUIDED = Slice("vsids", guided=True, restart=True)


def found_by(steps):
    found = []
    try:
        found.extend(step for step in steps if step)
    except SearchEnded as end:
        return found, end.outcome
    return found, None


def descent(model):
    session, found = open_session(model, Options()), []
    while True:
        solutions, ending = found_by(session.run(GUIDED))
        found += solutions
        if ending:
            return found


@pytest.mark.parametrize("branching", ["vsids", "annotation"])
def test_guided_search_goes_straight_to_the_phases(branching):
    model, _ = weighted_jobs(1)
    for solution in descent(model)[::3]:
        engine = open_session(model, Options(seed=5)).engine
        assert engine.set_phases(solution.values) == Outcome.OK
        assert engine.search(GUIDED._replace(branching=branching)) == Outcome.SOLUTION
        assert engine.statistics.failures == 0
        assert engine.solution()[model.objective] == solution.objective


def test_phases_may_be_any_numbers():
    model, best = weighted_jobs(2)
    session = open_session(model, Options())
    for value in (0, 7, -(2**63), 2**63 - 1):
        assert session.engine.set_phases(np.full(session.compiled.size.terms, value)) == Outcome.OK
    assert found_by(session.run(GUIDED, to_solution=False))[0][-1].objective == best


def test_only_a_better_solution_is_accepted_and_the_last_one_is_proved_best():
    model, best = weighted_jobs(1)
    first, second, *_, last = descent(model)
    session = open_session(model, Options())
    assert [s.objective for s in found_by(session.accept(second.values))[0]] == [second.objective]
    assert session.engine.root_bounds(model.objective)[1] < second.objective
    assert found_by(session.accept(first.values)) == ([], None)
    assert found_by(session.accept(second.values)) == ([], None)
    assert found_by(session.accept(last.values))[0][0].objective == session.cost == best
    assert found_by(session.run(GUIDED)) == ([], Outcome.EXHAUSTED)


def test_an_accepted_assignment_is_not_listed_again():
    model = read_text(pigeons(4, 4) + "solve satisfy;")
    everything = descent(model)
    session = open_session(model, Options())
    found = found_by(session.accept(everything[5].values))[0]
    found += found_by(session.accept(everything[6].values))[0]
    assert len(found) == 1
    found += found_by(session.run(GUIDED))[0]
    assert sorted(s.values.tolist() for s in found) == sorted(s.values.tolist() for s in everything)
