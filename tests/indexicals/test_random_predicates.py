"""Seeded random predicates against brute force. Every other one is proved by search."""

import math
import random
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np
import pytest

from fzn_adaptive.learning.indexicals.assessment import constraint_of, fixpoints, free_variables
from fzn_adaptive.learning.indexicals.compiler import Compiler
from fzn_adaptive.learning.indexicals.learner import learn
from fzn_adaptive.learning.indexicals.library import Destination, library_text
from fzn_adaptive.learning.indexicals.predicate import extract
from fzn_adaptive.learning.indexicals.program import Program, boxes_of, sizes_of
from fzn_adaptive.learning.indexicals.relation import LIST_LIMIT, relation_of
from support.driver import seeds
from support.minizinc import MINIZINC

WEIGHTS = [7, -3, 0, 12, 5]


def quotient(a, b):
    return abs(a) // abs(b) * (1 if a * b >= 0 else -1)


# MiniZinc text, and its value; a partial function raises.
OPERATIONS = [
    ("({} + {})", lambda a, b: a + b),
    ("({} - 2 * {})", lambda a, b: a - 2 * b),
    ("({} * {})", lambda a, b: a * b),
    ("({} * {})", lambda a, b: a * b),
    ("abs({} - {})", lambda a, b: abs(a - b)),
    ("max({}, {})", max),
    ("({} div {})", quotient),
    (f"({WEIGHTS}[{{}}] + {{}})", lambda a, b: dict(enumerate(WEIGHTS, 1))[a] + b),
]


def random_expression(chance, arity, depth):
    if depth == 0:
        i = chance.randrange(arity)
        return f"x{i}", lambda xs: xs[i]
    text, apply = chance.choice(OPERATIONS)
    left, f = random_expression(chance, arity, depth - 1)
    right, g = random_expression(chance, arity, chance.randrange(depth))
    return text.format(left, right), lambda xs: apply(f(xs), g(xs))


def random_comparison(chance, arity):
    (left, f), (right, g) = (random_expression(chance, arity, depth) for depth in (2, 1))
    gap = chance.randint(-8, 8)

    def holds(xs):
        try:
            return f(xs) + gap <= g(xs)
        except (ZeroDivisionError, KeyError):
            return False

    return f"{left} + {gap} <= {right}", holds


def random_body(chance, arity):
    (a, f), (b, g), (c, h) = (random_comparison(chance, arity) for _ in range(3))
    return f"({a} \\/ {b}) /\\ {c}", lambda xs: (f(xs) or g(xs)) and h(xs)


def points(domains):
    return list(product(*(range(low, high + 1) for low, high in domains)))


class Learned(NamedTuple):
    folder: object
    holds: object
    domains: list
    solutions: np.ndarray
    program: Program


@pytest.fixture(scope="module", params=seeds(6))
def learned(request, tmp_path_factory):
    chance, folder = random.Random(request.param), tmp_path_factory.mktemp("random")
    arity, width = [(2, 14), (3, 7), (4, 4)][request.param % 3]
    domains = [(low := chance.randint(-width // 2, 1), low + width) for _ in range(arity)]
    solutions = []
    while not 0.05 < len(solutions) / len(points(domains)) < 0.6:
        body, holds = random_body(chance, arity)
        solutions = list(filter(holds, points(domains)))
    parameters = ", ".join(f"var int: x{i}" for i in range(arity))
    (folder / "p.mzn").write_text(f"predicate p({parameters}) = {body};")
    predicate = extract([folder / "p.mzn"], "p", domains, Compiler(MINIZINC))
    relation = relation_of("p", predicate.flatzinc, domains, LIST_LIMIT * (request.param % 2))
    assert relation.is_listed == request.param % 2
    program = learn(relation, request.param, lambda message: None, boxes=60)
    Destination("p", folder).write(library_text(predicate, program))
    return Learned(folder, holds, domains, boxes_of(solutions, solutions), program)


def random_boxes(domains, count):
    """Boxes, and inside each a smaller one."""
    lows, highs = np.array(domains).T
    ends = np.random.default_rng(0).integers(lows, highs + 1, (4, count, len(domains)))
    ends.sort(axis=0)
    return boxes_of(ends[0], ends[3]), boxes_of(ends[1], ends[2])


def test_the_operator_is_monotone_and_contracting(learned):
    outer, inner = random_boxes(learned.domains, 3000)
    from_outer, from_inner = learned.program.apply(outer), learned.program.apply(inner)
    assert (from_outer >= outer).all()
    assert ((from_inner >= from_outer).all(axis=1) | (sizes_of(from_inner) == 0)).all()
    assert (sizes_of(from_inner)[sizes_of(from_outer) == 0] == 0).all()


def test_no_box_loses_a_solution(learned):
    solutions, program = learned.solutions, learned.program
    assert (program.apply(solutions) == solutions).all()
    boxes = np.vstack(random_boxes(learned.domains, 500))
    for box, narrowed in zip(boxes, program.apply(boxes), strict=True):
        assert (solutions[(solutions >= box).all(axis=1)] >= narrowed).all()


def test_the_engine_reaches_the_fixpoint_of_the_operator(learned):
    boxes = expected = random_boxes(learned.domains, 60)[0]
    for _ in range(60):
        expected = learned.program.apply(expected)
    whole = boxes_of(*zip(*learned.domains, strict=True))
    found = fixpoints(free_variables(whole) + constraint_of(learned.program), boxes)
    alive = sizes_of(expected) > 0
    assert (sizes_of(found) == sizes_of(expected)).all()
    assert (found[alive] == expected[alive]).all()


def test_the_notation_says_what_the_program_does(learned):
    program = learned.program
    names = [f"x{i}" for i in range(len(learned.domains))]
    boxes = np.maximum(random_boxes(learned.domains, 30)[0], program.box)
    boxes = boxes[sizes_of(boxes) > 0]
    for box, expected in zip(boxes.tolist(), program.apply(boxes).tolist(), strict=True):
        scope = {name: (box[2 * i], -box[2 * i + 1]) for i, name in enumerate(names)}
        scope["clamp"] = lambda value, low, high: min(max(value, low), high)
        scope["ONE"] = Fraction(1)
        for line in program.notation(names):
            head, _, ends = line.replace(" & ", " in ").partition(" in ")
            if head.strip():
                side = 2 * names.index(head)
            low, high = ends.split(" .. ")
            low = math.ceil(eval(low.replace("/>", "* ONE /"), scope))
            high = math.floor(eval(high.replace("/<", "* ONE /"), scope))
            box[side : side + 2] = max(box[side], low), max(box[side + 1], -high)
        assert box == expected


# The last variable is a switch. Per context: the constraint, its meaning, and whether the call is
# at the root.
CONTEXTS = {
    "plain": ("{call}", lambda p, switch: p, True),
    "negated": ("not {call}", lambda p, switch: not p, False),
    "reified": ("{switch} = 1 <-> {call}", lambda p, switch: p == switch, False),
    "implied": ("{switch} = 1 -> {call}", lambda p, switch: p or not switch, False),
}


@pytest.mark.parametrize(
    ("context", "widening"), [*((context, 0) for context in CONTEXTS), ("plain", 2)]
)
def test_the_learned_predicate_has_the_solutions_of_the_original(learned, solve, context, widening):
    constraint, meaning, is_root = CONTEXTS[context]
    domains = [*((low - widening, high + widening) for low, high in learned.domains), (0, 1)]
    *names, switch = (f"v{i}" for i in range(len(domains)))
    text = 'include "learned/p.mzn";\n'
    text += "".join(f"var {low}..{high}: v{i};\n" for i, (low, high) in enumerate(domains))
    call = f"p_learned({', '.join(names)})"
    text += f"constraint {constraint.format(call=call, switch=switch)};"
    found, uses_indexicals = solve(text, "-I", learned.folder)
    assert found == {xs for xs in points(domains) if meaning(learned.holds(xs[:-1]), xs[-1])}
    assert uses_indexicals == (is_root and not widening)


def test_repeated_and_fixed_arguments(learned, solve):
    low, high = max(low for low, _ in learned.domains), min(high for _, high in learned.domains)
    rest = learned.solutions[0, 4::2].tolist()
    arguments = ", ".join(map(str, ["v0", "v0", *rest]))
    text = f'include "learned/p.mzn"; var {low}..{high}: v0; var 0..1: v1;'
    found, _ = solve(f"{text} constraint p_learned({arguments});", "-I", learned.folder)
    assert len(found) == 2 * sum(learned.holds((x, x, *rest)) for x in range(low, high + 1))
