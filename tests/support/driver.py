"""The generic test of a constraint: its solution set, its explanations, its wake-ups and its rows.

    def test_times():
        check_constraint(lambda case: case.post("int_times", case.int(), case.int(), case.int()))

The naive meaning of each predicate is in support/semantics.py. FZN_TEST_EFFORT multiplies the
number of random cases.
"""

import contextlib
import os

import numpy as np

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import Outcome, RefusedError
from fzn_adaptive.engine.relaxation_binding import CUT_FAMILIES, relax, relaxation_counts
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.session import SearchEnded
from fzn_adaptive.search.solver import Solver
from support.cases import Case

EFFORT = float(os.environ.get("FZN_TEST_EFFORT", "1"))


def seeds(count):
    return range(max(int(count * EFFORT), 1))


def terms_of(model, variables):
    """One list of terms per variable: itself, or the members of a set."""
    named = {output.name: int(output.terms[0]) for output in model.outputs}
    return [
        [model.members[named[v.name]] + i for i in range(len(v.values))]
        if v.kind == "set"
        else [named[v.name]]
        for v in variables
    ]


def as_row(variables, solution):
    """A brute-force solution as the values of the terms of `terms_of`."""
    row = []
    for variable, value in zip(variables, solution, strict=True):
        row += (
            [element in value for element in variable.values] if variable.kind == "set" else [value]
        )
    return tuple(map(int, row))


def flat_terms(model, variables):
    return np.array([term for part in terms_of(model, variables) for term in part], np.int32)


def all_solutions(solver, variables):
    terms = flat_terms(solver.model, variables)
    rows = [tuple(step.values[terms].tolist()) for step in solver.steps() if step]
    assert solver.complete
    return sorted(rows)


def check_relaxation(case, expected, seed, dives, cuts=CUT_FAMILIES, solve=None):
    """Its rows and cuts, and the reasons that it gives. Returns its counts, if the case has one."""
    integers = [variable for variable in case.variables if variable.kind == "int"]
    goal = ("minimize", "maximize", "minimize", "maximize", "satisfy")[seed // 2 % 5]
    if not solve and integers and goal != "satisfy":
        solve = f"{goal} {integers[seed % len(integers)].name}"
    text = case.flatzinc(f"solve {solve or 'satisfy'};")
    model = read_text(text)
    engine = Solver(Compiled(model), Options(seed=seed, heuristics=("annotation",))).engine
    for families in ((), cuts, cuts):
        relaxed = relax(engine, entries=10**6, ticks=10**6, cuts=families)
        assert relaxed.outcome == Outcome.OK or not expected, f"seed {seed}: refuted\n{text}"
        if not relaxed.has_rows:
            return None
    terms = flat_terms(model, case.variables)
    rows = np.array(expected, np.int64).reshape(len(expected), len(terms))
    try:
        outcome = engine.audit(terms, rows, dives=dives, domain_consistent=False)
    except RefusedError as fault:
        raise AssertionError(f"seed {seed}: {fault}\n{text}") from None
    assert outcome == Outcome.OK or not expected, f"seed {seed}: refuted\n{text}"
    return relaxation_counts(engine)


def check_case(
    case,
    *,
    seed=0,
    domain_consistent=False,
    dives=12,
    prepare=None,
    solve="solve satisfy;",
    **common,
):
    """Returns the number of solutions. `prepare(solver)` runs on each solver before it is used."""
    text = case.flatzinc(solve)
    model = read_text(text)
    expected = sorted(as_row(case.variables, solution) for solution in case.solutions())

    def new_solver(**options):
        solver = Solver(model, Options(seed=seed, **common, **options))
        if prepare:
            prepare(solver)
        return solver

    terms = flat_terms(model, case.variables)
    rows = np.array(expected, np.int64).reshape(len(expected), len(terms))
    try:
        solver = new_solver(no_simplify=seed % 2 == 1)
        if controller := solver.workers[0].controller:
            with contextlib.suppress(SearchEnded):
                controller.start()
        outcome = solver.engine.audit(terms, rows, dives=dives, domain_consistent=domain_consistent)
    except RefusedError as fault:
        raise AssertionError(f"seed {seed}: {fault}\n{text}") from None
    assert outcome == Outcome.OK or not expected, f"seed {seed}: refuted\n{text}"
    if seed % 3 == 1 and not (prepare or common):
        check_relaxation(case, expected, seed, dives)
    for no_learning in (False, True):
        solver = new_solver(no_learning=no_learning, no_simplify=seed % 4 >= 2)
        found = all_solutions(solver, case.variables)
        assert found == expected, f"seed {seed}, {no_learning=}\n{text}"
    return len(expected)


def check_constraint(build, *, cases=60, domain_consistent=False, prepare=None):
    """`build(case)` posts the constraint on arguments that it draws from the case."""
    solvable = 0
    for seed in seeds(cases):
        # Strength is claimed only for distinct variables; correctness for all.
        plain = domain_consistent and seed % 3 == 0
        case = Case(seed, plain=plain)
        build(case)
        solvable += check_case(case, seed=seed, domain_consistent=plain, prepare=prepare) > 0
    assert solvable, "no case has a solution"
