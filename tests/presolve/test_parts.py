"""A part has exactly those solutions of the whole that its restriction allows."""

import numpy as np
import pytest

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import Engine, Outcome, Slice
from fzn_adaptive.engine.parts_binding import OPEN_ALWAYS, Part, Restriction, Restrictor
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.flatzinc.signatures import SIGNATURES
from search.test_random_models import random_model, tight_model
from support.builtins import post_builtin
from support.cases import Case
from support.driver import as_row, flat_terms, seeds

GLOBALS = [name for name in SIGNATURES if name.startswith("adaptive_") and "indexicals" not in name]


def variables_of(problem):
    roots = problem.description.roots
    return np.unique(roots[roots >= 0])


def every_solution(problem):
    engine = Engine(seed=1, learning=True, simplify=True)
    engine.lower(problem)
    if not problem.has_ended:
        engine.set_outputs(variables_of(problem))
    engine.prepare()
    while engine.search(Slice()) == Outcome.SOLUTION:
        yield engine.solution()


def random_restriction(restrictor, solutions, chance):
    """Also the solutions that satisfy its rows."""
    terms, base = variables_of(restrictor.whole), chance.choice(solutions)
    held, free = (terms[chance.random(len(terms)) < share] for share in (0.7, 0.5))
    openness = restrictor.holding(held)
    openness[free] = OPEN_ALWAYS
    restriction, allowed = Restriction(base, openness, free), np.ones(len(solutions), np.bool_)
    a, b, c = chance.choice(np.flatnonzero(restrictor.whole.description.roots >= 0), 3)
    other, xs = chance.choice(solutions), solutions.astype(object).T
    match chance.integers(6):
        case 0:
            low, high = sorted([base[a], other[a]])
            restriction = restriction._replace(bounds=np.array([[a, low, high]]))
            allowed = (low <= xs[a]) & (xs[a] <= high)
        case 1:
            values = np.unique(chance.choice(solutions, 3)[:, a])
            restriction = restriction._replace(choices=np.array([[a, value] for value in values]))
            allowed = np.isin(solutions[:, a], values)
        case 2:
            restriction = restriction._replace(precedences=np.array([[a, b, c]]))
            allowed = xs[a] + xs[b] <= xs[c]
        case 3 if abs(int(base[a]) - int(base[b])) < 2**60:
            restriction = restriction._replace(block=np.array([a, b], np.int32))
            allowed = xs[a] - xs[b] == base[a] - base[b]
    return restriction, solutions[allowed.astype(bool)]


def open_roots(restrictor, restriction):
    part = Part(restrictor, Restriction(*restriction[:3]))
    part.conclude()
    roots = variables_of(restrictor.whole)
    places = part.places[roots]
    return roots[(places >= 0) & (part.description.roots[places] >= 0)]


def check_parts(case, seed):
    """Returns how many parts had several solutions."""
    model, chance = read_text(case.flatzinc()), np.random.default_rng(seed)
    whole = Compiled(model, simplify=seed % 3 > 0).problem
    solutions = np.array(list(every_solution(whole)))
    if len(solutions) < 2 or len(solutions) > 2000:
        return 0
    shown = {tuple(row) for row in solutions[:, flat_terms(model, case.variables)].tolist()}
    assert shown == {as_row(case.variables, solution) for solution in case.solutions()}
    restrictor, varied = Restrictor(whole), 0
    for _ in range(5):
        restriction, allowed = random_restriction(restrictor, solutions, chance)
        opened = open_roots(restrictor, restriction)
        assert set(restriction.named) <= set(opened)
        assert restriction.openness[opened].all()
        closed = np.setdiff1d(variables_of(whole), opened)
        expected = allowed[(allowed[:, closed] == restriction.values[closed]).all(axis=1)]
        part = Part(restrictor, restriction)
        part.pin(part.places[opened])
        part.presolve(10**7, may_lose_solutions=False)
        part.conclude()
        found = [part.lift(values) for values in every_solution(part)]
        assert all(check(model, values) is None for values in found)
        assert {tuple(values) for values in found} == {tuple(values) for values in expected}
        varied += len(found) > 1
    return varied


@pytest.mark.parametrize("build", [random_model, tight_model])
def test_random_models(build):
    assert sum(check_parts(build(seed), seed) for seed in seeds(40)) >= 5


def test_every_global():
    varied = 0
    for predicate in GLOBALS:
        for seed in seeds(4):
            case = Case(seed)
            post_builtin(case, predicate, lambda case=case: case.int(0, 3, size=2))
            varied += check_parts(case, seed) if len(case.variables) <= 10 else 0
    assert varied >= len(GLOBALS)


def test_a_part_does_not_grow_with_the_whole():
    def size_of_part(count):
        items = [f"var 0..9: x{i}; var 0..9: cost{i};" for i in range(count)] + ["var int: total;"]
        for i in range(count):
            items.append(
                f"constraint int_lin_le([1, -1, -1], [x{i}, x{(i + 1) % count}, cost{i}], 0);"
            )
        costs = ", ".join(f"cost{i}" for i in range(count))
        items.append(f"constraint int_lin_eq({[1] * count + [-1]}, [{costs}, total], 0);")
        compiled = Compiled(read_text("\n".join([*items, "solve minimize total;"])), simplify=False)
        values = np.zeros(compiled.size.terms, np.int64)
        compiled.problem.postsolve(values)
        restrictor = Restrictor(compiled.problem)
        openness = restrictor.holding(compiled.decisions[::2])
        openness[compiled.decisions[4]] = OPEN_ALWAYS
        size = Part(restrictor, Restriction(values, openness)).size()
        return size.integers, size.constraints, size.terms

    # The variable, the two costs that it bears on, and the total.
    assert size_of_part(10)[:2] == (4, 3)
    assert size_of_part(1000) == size_of_part(10)
