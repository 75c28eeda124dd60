"""The generic test of a presolve rule, against brute force on seeded random models.

    def test_gcd():
        check_reduction("sums divided by their gcd", lambda case: case.post(...))

The variables that `build` puts in `case.introduced` are not shown, so presolve may eliminate them.
It may return the variable to optimise.
"""

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.session import SearchEnded, open_session
from support.cases import Case
from support.driver import as_row, flat_terms, seeds


def solutions_of(compiled, most=None):
    """Each has passed the checker, which shows that postsolve is right."""
    session, found = open_session(compiled, Options()), []
    try:
        while True:
            for solution in filter(None, session.run(Slice())):
                assert check(compiled.model, solution.values) is None
                found.append(solution.values)
                if len(found) == most:
                    return found
    except SearchEnded as end:
        assert end.outcome == Outcome.EXHAUSTED
    return found


def check_presolved(case, objective=None):
    """For each thing that presolve may be asked to keep. Returns the reductions that it made."""
    shown = [variable for variable in case.variables if variable not in case.introduced]
    solutions = [dict(zip(case.variables, row, strict=True)) for row in case.solutions()]
    made = set()

    def solve(item, wanted, most=None):
        model = read_text(case.flatzinc(item, shown))
        compiled = Compiled(model, wanted)
        made.update(compiled.reductions)
        return model, solutions_of(compiled, most)

    def rows(model, variables, found):
        return [tuple(values[flat_terms(model, variables)].tolist()) for values in found]

    def expected(variables):
        return sorted({as_row(variables, [s[v] for v in variables]) for s in solutions})

    model, found = solve("solve satisfy;", "all solutions")
    assert sorted(rows(model, shown, found)) == expected(shown)
    if found:
        known = case.random.choice(found)[: len(model.kind)]
        assert solutions_of(Compiled(model, known_solution=known), 1)
    assert len(solve("solve satisfy;", "a best solution", 1)[1]) == bool(solutions)

    searched = [v for v in shown if v.kind == "int" and case.chance(0.5)]
    names = ", ".join(variable.name for variable in searched)
    search = f"solve :: int_search([{names}], input_order, indomain_min, complete) satisfy;"
    model, found = solve(search, "annotated search", 1)
    assert rows(model, searched, found) == expected(searched)[:1]

    integers = [variable for variable in case.variables if variable.kind == "int"]
    for goal, best in [("minimize", min), ("maximize", max)] if integers else []:
        cost = objective or case.random.choice(integers)
        model, found = solve(f"solve {goal} {cost.name};", "a best solution")
        optimum = best((solution[cost] for solution in solutions), default=None)
        assert (found[-1][model.objective] if found else None) == optimum
    return made


def check_reduction(reduction, build, *, cases=60, plain=False):
    """The reduction has to be made in at least a tenth of the cases."""
    fired = 0
    for seed in seeds(cases):
        case = Case(seed, plain=plain)
        objective = build(case)
        try:
            fired += reduction in check_presolved(case, objective)
        except Exception as error:
            error.add_note(f"seed {seed}\n{case.flatzinc()}")
            raise
    assert 10 * fired >= len(seeds(cases)), f"only {fired} cases had {reduction}"
