"""A watched solution stops the first step that wrongly excludes it, and no other."""

import os
import random
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest

from fzn_adaptive.compile.compiler import Compiled, compile_model
from fzn_adaptive.engine.engine import HAS_ASSERTIONS, Engine, Outcome, RefusedError, Slice
from fzn_adaptive.engine.model_binding import Problem
from fzn_adaptive.engine.relaxation_binding import relax
from fzn_adaptive.engine.sharing_binding import Port
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.configurations import CONFIGURATIONS, describe

watching = pytest.mark.skipif(not HAS_ASSERTIONS, reason="this build has no assertions")


def load(text, *, seed=1, simplify=False):
    model = read_text(text)
    engine = Engine(seed=seed, learning=True, simplify=simplify)
    compile_model(model, engine)
    return model, engine


def solutions_of(text):
    """All of them, or the improving ones."""
    _, engine = load(text)
    found = []
    while engine.search(Slice()) == Outcome.SOLUTION:
        found.append(engine.solution())
    return found


def variables(model):
    """In the order of their declarations."""
    return np.flatnonzero(model.lower < model.upper).astype(np.int32)


def assignment(model, *values):
    """The other terms are constants, or have no value."""
    terms = variables(model)[: len(values)]
    all_values, has_value = model.lower.copy(), np.zeros(len(model.lower), np.bool_)
    all_values[terms], has_value[terms] = values, True
    return all_values, has_value


def puzzle(seed, goal):
    chance = random.Random(seed)
    names = [f"x{i}" for i in range(7)]
    lines = [f"var 0..4: {name} :: output_var;" for name in names]
    lines += ["var -200..200: cost;", "var bool: spare;"]
    for x, y in chance.sample(list(combinations(names, 2)), 14):
        lines.append(f"constraint int_lin_ne([1, -1], [{x}, {y}], {chance.randint(-1, 1)});")
    for relation in ("le", "le", "eq"):
        weights = [chance.choice([-3, -2, 1, 2, 3]) for _ in range(5)]
        scope = ", ".join(chance.sample(names, 5))
        lines.append(f"constraint int_lin_{relation}({weights}, [{scope}], {2 * sum(weights)});")
    weights = [chance.randint(-5, 7) for _ in names]
    lines.append(f"constraint int_lin_eq({[*weights, -1]}, [{', '.join(names)}, cost], 0);")
    return "\n".join([*lines, f"solve {goal};"])


def watch_every_engine(monkeypatch, *solution, **settings):
    """From just before failed-literal probing."""
    probe = Engine.probe

    def watch_and_probe(engine):
        engine.watch_solution(*solution, **settings)
        return probe(engine)

    monkeypatch.setattr(Engine, "probe", watch_and_probe)


@watching
@pytest.mark.parametrize("configuration", CONFIGURATIONS, ids=describe)
def test_a_sound_search_is_not_stopped(configuration, monkeypatch):
    seed = CONFIGURATIONS.index(configuration)
    for goal in ("satisfy", "minimize cost", "maximize cost"):
        text = puzzle(seed % 5, goal)
        expected, model = solutions_of(text), read_text(text)
        compiled = Compiled(model, simplify=not configuration.get("no_simplify"))
        known = np.resize(expected[-1], compiled.size.terms)
        has_value = np.random.default_rng(seed).random(len(known)) < (0.7 if seed % 2 else 1)
        has_value &= (compiled.problem.description.roots >= 0) & (
            np.arange(len(known)) < len(model.kind)
        )
        with monkeypatch.context() as patch:
            watch_every_engine(patch, known, has_value, extend=seed % 3 > 0)
            solver = Solver(compiled, Options(all_solutions=True, **configuration))
            found = [solution for solution in solver.steps() if solution]
        assert solver.complete
        if goal == "satisfy":
            assert len(found) == len(expected)
        else:
            assert solver.best == expected[-1][model.objective]


SUM = """var 0..9: x :: output_var; var 0..9: y :: output_var; var 0..27: total;
constraint int_lin_eq([1, 2, -1], [x, y, total], 0);
constraint int_lin_le([-2, -3], [x, y], -12);
"""


def excluded_by(what):
    return pytest.raises(RefusedError, match=f"^the known solution is excluded by {what}$")


@watching
def test_values_that_are_no_solution_are_refused_at_once():
    model, engine = load(SUM + "solve satisfy;")
    with excluded_by(f"the domain of term {variables(model)[1]}, during loading"):
        engine.watch_solution(*assignment(model, 1, 10))
    model, engine = load(SUM + "solve satisfy;")
    with excluded_by(".* of the propagator linear, during loading"):
        engine.watch_solution(*assignment(model, 4, 4, 13))


@watching
def test_a_model_that_fails_while_loading_has_excluded_it():
    model, engine = load(SUM + "constraint int_le(total, 1); solve satisfy;")
    with excluded_by("a conflict, during loading"):
        engine.watch_solution(*assignment(model, 6, 0))


@watching
def test_a_wrong_limit_is_caught_also_on_values_that_were_not_given():
    model, engine = load(SUM + "solve minimize total;")
    engine.watch_solution(*assignment(model, 6, 0))
    doubled = np.array([engine.add_sum(variables(model)[2:], np.array([2]))], np.int32)
    assert engine.limit_sum(doubled, np.array([1]), 12) == Outcome.OK
    with excluded_by("an inequality, during limit_sum"):
        engine.limit_sum(doubled, np.array([1]), 11)


@watching
def test_it_may_be_excluded_once_the_incumbent_is_as_good():
    model, engine = load(SUM + "solve minimize total;")
    engine.watch_solution(*assignment(model, 9, 9))
    assert engine.search(Slice()) == Outcome.SOLUTION
    engine.limit_sum(variables(model)[2:], np.array([1]), 20)
    assert engine.root_bounds(model.objective)[1] <= 20


@watching
def test_a_wrong_fact_from_another_engine_is_caught():
    (model, sender), (_, receiver) = (load(SUM + "solve minimize total;") for _ in range(2))
    out, into = Port(sender), Port(receiver)
    receiver.watch_solution(*assignment(model, 6, 0))
    sender.limit_sum(variables(model)[:1], np.array([1]), 5)
    with excluded_by("a root fact, during an import"):
        into.receive(out.export()[1])


@watching
def test_a_fact_may_rest_on_a_solution_that_is_still_to_be_adopted():
    (model, sender), (_, receiver) = (load(SUM + "solve minimize total;") for _ in range(2))
    out, into = Port(sender), Port(receiver)
    for engine in (sender, receiver):
        engine.watch_solution(*assignment(model, 9, 9))
    assert sender.search(Slice()) == Outcome.SOLUTION
    assert into.receive(out.export()[1]) == Outcome.OK
    assert receiver.root_bounds(model.objective)[1] < 27


# Unless it extends them, the engine takes the values on trust. If they are no solution, a sound
# step that excludes them looks just like a faulty one.


def clauses(*rows):
    """On a, b and c, where a capital letter is a negation."""
    lines = [f"var bool: {name} :: output_var;" for name in "abc"]
    for row in rows:
        sides = [", ".join(x.lower() for x in row if x.islower() == up) for up in (True, False)]
        lines.append(f"constraint bool_clause([{sides[0]}], [{sides[1]}]);")
    return "\n".join([*lines, "solve satisfy;"])


@watching
def test_a_learnt_clause_is_caught():
    model, engine = load(clauses("bc", "bC"))
    engine.watch_solution(*assignment(model, 0, 0), extend=False)
    a, b, _ = variables(model)
    with excluded_by("a learnt clause, during the search"):
        engine.search(Slice(restart=True, assumptions=np.array([[a, 1, 1], [b, 0, 0]])))


@watching
def test_a_failed_literal_is_caught(monkeypatch):
    monkeypatch.setattr(Problem, "presolve", lambda *_, **__: {})  # it would find the literal first
    text = clauses("ab", "ac", "aBC")
    watch_every_engine(monkeypatch, *assignment(read_text(text), 0), extend=False)
    with pytest.raises(InputError, match="excluded by a root fact, during failed-literal probing"):
        load(text, simplify=True)


@watching
def test_a_removal_by_a_singleton_level_is_caught(monkeypatch):
    monkeypatch.setattr(Problem, "presolve", lambda *_, **__: {})  # it would find the literal first
    text = clauses("ab", "ac", "aBC")
    watch_every_engine(monkeypatch, *assignment(read_text(text), 0), extend=False)
    options = Options(consistency=("sac",), no_simplify=True, no_learning=True)
    with excluded_by("a root fact, during singleton probing"):
        list(Solver(read_text(text), options).steps())


@watching
def test_a_row_of_the_relaxation_is_caught():
    model, engine = load(SUM + "solve minimize total;")
    engine.watch_solution(*assignment(model, 2, 2, 6), extend=False)
    with excluded_by("a row of the LP, during the work on the root's LP"):
        relax(engine, entries=1000, ticks=10**6)


@watching
def test_a_certificate_of_the_relaxation_is_caught():
    """The rows are made before the values are watched, so only their sum is checked."""
    model, engine = load(SUM + "solve minimize total;")
    relax(engine, entries=1000, ticks=10**6)
    engine.watch_solution(*assignment(model, 2, 2, 6), extend=False)
    with excluded_by("a certificate of the LP, during the work on the root's LP"):
        relax(engine, entries=1000, ticks=10**6)


@watching
def test_a_propagator_is_named():
    model, engine = load(SUM + "solve satisfy;")
    engine.watch_solution(*assignment(model, 2, 2, 6), extend=False)
    with excluded_by("an inference of the propagator linear, during the search"):
        engine.search(Slice(restart=True, assumptions=np.array([[variables(model)[0], 2, 2]])))


def test_a_solution_of_another_length_is_refused():
    _, engine = load(SUM + "solve satisfy;")
    with pytest.raises(ValueError, match="terms, not 1"):
        engine.watch_solution(np.array([0]))


def test_the_commands_that_tests_start_have_the_same_build(tmp_path):
    code = "from fzn_adaptive.engine.engine import HAS_ASSERTIONS as a; print(a)"
    answer = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert answer == f"{HAS_ASSERTIONS}\n"
    if "build/quick/site" in os.environ.get("PYTHONPATH", ""):
        assert HAS_ASSERTIONS
