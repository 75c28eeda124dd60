"""Symmetry breaking. The models have few solutions, so that losing an orbit loses them all."""

from itertools import combinations, pairwise, permutations, product
from math import factorial

import numpy as np
import pytest

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import Engine, Outcome, Slice
from fzn_adaptive.engine.parts_binding import OPEN_ALWAYS, Part, Restriction, Restrictor
from fzn_adaptive.flatzinc.reader import read_text
from support.cases import Case, Variable
from support.presolve import check_reduction, solutions_of

PAIRS, ROWS, VALUES = (f"symmetric {what} ordered" for what in ("variables", "rows", "values"))
NOTHING = frozenset()


class Name(int):
    """A constant that is renamed with the variables' values."""


def moved(argument, images):
    if isinstance(argument, list | tuple | frozenset):
        return type(argument)(moved(item, images) for item in argument)
    if isinstance(argument, Name):
        return Name(images.get(argument, argument))
    return images.get(argument, argument) if isinstance(argument, Variable) else argument


def post_if_satisfiable(case, calls):
    before = len(case.constraints)
    for call in calls:
        case.post(*call)
    if not case.solutions():
        del case.constraints[before:]


def tighten(case, draw, group, rounds=5):
    """Posts whole orbits of constraints, and now and then one that spoils the symmetry."""
    for _ in range(rounds):
        call = draw()
        orbit = {repr(image): image for image in (moved(call, images) for images in group)}
        post_if_satisfiable(case, orbit.values())
    for _ in range(case.random.choice([0, 0, 1, 2])):
        post_if_satisfiable(case, [draw()])


def some_permutations(case, items):
    """A group: the symmetric one, the cyclic one or the trivial one."""
    items = list(items)
    turns = [items[i:] + items[:i] for i in range(len(items))]
    orders = case.random.choice([permutations(items), permutations(items), turns, [items]])
    return [dict(zip(items, order, strict=True)) for order in orders]


def matrix(case, height, width, kind, values):
    """Its variables, which are declared in any order, and a group on its rows and columns."""
    places = list(product(range(height), range(width)))
    case.random.shuffle(places)
    cells = {place: case.new(kind, values) for place in places}
    moves = product(some_permutations(case, range(height)), some_permutations(case, range(width)))
    group = [{x: cells[down[i], along[j]] for (i, j), x in cells.items()} for down, along in moves]
    return list(cells.values()), group


@pytest.mark.parametrize("reduction", [PAIRS, ROWS])
def test_matrices_of_booleans(reduction):
    def build(case):
        cells, group = matrix(
            case, *((3, 2) if reduction == PAIRS else (2, 4)), "bool", (False, True)
        )

        def draw():
            a, b, c, d = case.random.sample(cells, 4)
            return case.random.choice(
                [
                    ("bool_clause", [a, b], [c]),
                    ("bool_clause", [a], [b, c, d]),
                    ("array_bool_xor", [a, b, c]),
                    ("array_bool_or", [a, b], c),
                    ("bool_lin_le", case.numbers(4, -2, 3), [a, b, c, d], case.number(0, 3)),
                    ("bool_lin_eq", case.numbers(3, 1, 2), [a, b, c], case.number(1, 2)),
                    ("bool_le_reif", a, b, c),
                ]
            )

        tighten(case, draw, group, rounds=3)

    check_reduction(reduction, build, cases=40)


def test_matrices_of_numbers():
    def build(case):
        shape = case.random.choice([(2, 2), (2, 2), (4, 1)])
        cells, group = matrix(case, *shape, "int", case.random.choice([range(4), (0, 1, 3)]))

        def draw():
            a, b, c, d = case.random.sample(cells, 4)
            sizes, present = case.numbers(3, 0, 2), [True] * 3
            comparison = case.random.choice(["int_lin_le", "int_lin_eq", "int_lin_ne"])
            return case.random.choice(
                [
                    (comparison, case.numbers(3, -2, 2), [a, b, c], case.number(0, 4)),
                    (comparison, [1, 1, -1, -1], [a, b, c, d], case.number(0, 1)),
                    (
                        case.random.choice(["int_times", "int_max", "int_min"]),
                        a,
                        b,
                        case.number(0, 3),
                    ),
                    ("adaptive_disjunctive", [a, b, c], sizes, present, False),
                    ("adaptive_cumulative", [a, b, c], sizes, case.numbers(3, 1, 2), present, 2),
                    ("adaptive_diffn", [a, b], [c, d], sizes[:2], case.numbers(2, 1, 2), False),
                    ("adaptive_table", [a, b], case.numbers(14, 0, 3)),
                ]
            )

        tighten(case, draw, group, rounds=3)

    check_reduction(ROWS, build, cases=60)


def test_values_that_are_names():
    def build(case):
        names = [Name(value) for value in range(1, case.number(3, 4) + 1)]
        cells, moves = matrix(case, *case.random.choice([(2, 2), (4, 1)]), "int", names)
        group = [move | renaming for renaming in some_permutations(case, names) for move in moves]
        if case.chance(0.3):  # values and variables only move together
            twist = case.random.choice(group)
            group = [{item: item for item in twist}]
            while (power := {k: twist[v] for k, v in group[-1].items()}) != group[0]:
                group.append(power)

        def draw():
            a, b, c = case.random.sample(cells, 3)
            u, v = case.random.sample(names, 2)
            return case.random.choice(
                [
                    ("int_ne", a, b),
                    ("int_ne", a, u),
                    ("adaptive_all_different", [a, b, c], frozenset([u][: case.number(0, 1)])),
                    ("adaptive_count", [a, b, u], c, case.number(0, 1)),
                    ("adaptive_nvalue", [a, b, c], case.number(2, 3)),
                    ("adaptive_global_cardinality", cells, [u, v], case.numbers(2, 0, 2)),
                ]
            )

        tighten(case, draw, group, rounds=4)

    check_reduction(VALUES, build, cases=80)


def spoil(case, variables):
    for _ in range(case.number(0, 4)):
        x, y = case.random.sample(variables, 2)
        other = case.random.choice([y, *x.values])
        post_if_satisfiable(case, [(case.random.choice(["int_ne", "int_ne", "int_eq"]), x, other)])


def test_bins():
    def build(case):
        first = case.number(-1, 1)
        bins = [case.new("int", range(first, first + 3)) for _ in range(3)]
        weights, most = case.numbers(3, 1, 2), case.number(2, 3)
        loads = [case.new("int", range(most + case.chance(0.8))) for _ in range(3)]
        case.post("adaptive_bin_packing", loads, first, bins, weights)
        spoil(case, bins)

    check_reduction(VALUES, build, cases=30)


@pytest.mark.parametrize(
    "predicate", ["adaptive_circuit", "adaptive_subcircuit", "adaptive_inverse"]
)
def test_permutations(predicate):
    def build(case):
        size, first = 3 if predicate == "adaptive_inverse" else 4, case.number(0, 1)
        xs = [case.new("int", range(first, first + size)) for _ in range(size)]
        if predicate == "adaptive_inverse":
            ys = [case.new("int", range(2, 2 + size)) for _ in range(size)]
            case.post(predicate, xs, 2, ys, first)
        else:
            case.post(predicate, xs, first)
        spoil(case, xs)

    check_reduction(VALUES, build, cases=30)


def test_elements_and_views():
    def build(case):
        items = [case.new("int", range(3)) if case.chance(0.7) else 1 for _ in range(3)]
        first = case.number(0, 1)
        indices = [case.new("int", range(first, first + 3)) for _ in range(2)]
        for index, result in zip(indices, [case.number(0, 2), 1], strict=True):
            shifted = case.new("int", range(1, 4))
            case.post("int_lin_eq", [1, -1], [shifted, index], 1 - first)
            case.post("array_var_int_element", shifted, items, result)
        spoil(case, indices + [item for item in items if item != 1])

    check_reduction(VALUES, build, cases=40)


def test_reified_comparisons():
    def build(case):
        xs = [case.new("int", range(3)) for _ in range(3)]
        relation = case.random.choice(["int_le_reif", "int_lt_reif", "int_eq_reif", "int_ne_imp"])
        flags = [case.new("bool", (False, True)) for _ in xs]
        for (x, y), flag in zip(pairwise([*xs, xs[0]]), flags, strict=True):
            case.post(relation, *((x, y) if case.chance(0.9) else (y, x)), flag)
        case.post("bool_lin_eq", [1, 1, 1], flags, case.number(1, 2))
        spoil(case, xs)

    check_reduction(PAIRS, build, cases=60)


def compiled(case, wanted="a best solution"):
    return Compiled(read_text(case.flatzinc()), wanted)


def cycles(lengths):
    """Two neighbours never add up to 3. Refinement alone cannot tell the cycles apart."""
    case = Case(0)
    for length in lengths:
        xs = [case.new("int", range(3)) for _ in range(length)]
        for x, y in pairwise([*xs, xs[0]]):
            case.post("int_lin_ne", [1, 1], [x, y], 3)
    return case


def test_variables_that_only_look_alike_are_not_ordered():
    # The orbits of a stabiliser chain: 3 and 2 in the triangle, 4 and 2 in the square.
    assert compiled(cycles([3, 4])).reductions[PAIRS] == 2 + 3


def test_one_colouring_of_each_kind_is_left():
    case = Case(0)
    xs = [case.new("int", range(1, 5)) for _ in range(4)]
    for x, y in combinations(xs, 2):
        case.post("int_ne", x, y)
    assert len(solutions_of(compiled(case))) == 1
    assert len(solutions_of(compiled(case, "all solutions"))) == factorial(4)


def pigeons(count, holes):
    case = Case(0)
    rows = [[case.new("bool", (False, True)) for _ in range(holes)] for _ in range(count)]
    for row in rows:
        case.post("bool_clause", row, [])
    for column in zip(*rows, strict=True):
        case.post("bool_lin_le", [1] * count, list(column), 1)
    return case


def test_pigeons_are_refuted_in_few_conflicts():
    engine = Engine(seed=0, learning=True, simplify=True)
    compiled(pigeons(21, 20)).load(engine)
    assert engine.search(Slice(conflicts=2000)) == Outcome.EXHAUSTED


def test_a_neighbourhood_keeps_symmetric_solutions():
    whole = compiled(pigeons(3, 3))
    assert ROWS in whole.reductions
    restrictor = Restrictor(whole.problem)
    openness = np.where(whole.problem.description.roots == range(whole.size.terms), OPEN_ALWAYS, 0)
    everything = Restriction(solutions_of(whole, 1)[0], openness)
    for order in permutations(range(3)):
        terms = [whole.outputs[3 * pigeon + hole] for pigeon, hole in enumerate(order)]
        others = np.array([(term, term in terms, term in terms) for term in whole.outputs])
        part = Part(restrictor, everything._replace(bounds=others))
        part.presolve(10**6, may_lose_solutions=False)
        assert not part.has_ended
