"""Seeded models, whose instances Python can evaluate on every assignment."""

import os
import random
from itertools import combinations, product
from typing import NamedTuple

import pytest

from fzn_adaptive import explain
from support.minizinc import driver_of

EFFORT = int(os.environ.get("FZN_TEST_EFFORT", "1"))
INDICES = 1, 2, 3
HEADER = """include "all_different.mzn"; include "table.mzn";
array[1..3] of var 1..3: x;
var 0..3: y;
var 4..8: total = sum(x);
predicate apart(var int: a, var int: b, int: gap) = abs(a - b) >= gap;
"""
DECLARED = {
    2: lambda x, y: all(1 <= value <= 3 for value in x.values()),
    3: lambda x, y: 0 <= y <= 3,
    4: lambda x, y: 4 <= sum(x.values()) <= 8,
}


def points(margin):
    values = range(1 - margin, 4 + margin)
    xs = [dict(zip(INDICES, x, strict=True)) for x in product(values, repeat=3)]
    return list(product(xs, range(-margin, 4 + margin)))


POINTS = [point for point in points(0) if DECLARED[4](*point)]


class Instance(NamedTuple):
    text: str  # a piece of what is quoted
    values: dict
    holds: object


def draw(rng):
    """The text of a constraint, and its instances."""
    a, b = rng.sample(INDICES, 2)
    k = rng.randint(1, 3)
    rows = rng.sample(list(product(INDICES, repeat=2)), 4)

    def one(text, holds):
        return text, [Instance(text.removeprefix("(").removesuffix(")"), {}, holds)]

    def loop(head, text, turns, holds):
        shown = [{name: str(value) for name, value in turn.items()} for turn in turns]
        tests = [lambda x, y, turn=turn: holds(x, y, **turn) for turn in turns]
        return f"forall({head})({text})", [
            Instance(text, *i) for i in zip(shown, tests, strict=True)
        ]

    each = [{"i": i} for i in INDICES]
    pairs = [{"i": i, "j": j} for i, j in combinations(INDICES, 2)]
    cells = "|".join(f"{p},{q}" for p, q in rows)
    return rng.choice(
        [
            one(f"x[{a}] = {k}", lambda x, y: x[a] == k),
            one(f"x[{a}] = x[{b}]", lambda x, y: x[a] == x[b]),
            one(f"x[{a}] < x[{b}]", lambda x, y: x[a] < x[b]),
            one(f"y <= {k - 1}", lambda x, y: y <= k - 1),
            one(f"x[y] > {k - 1}", lambda x, y: y in x and x[y] > k - 1),
            one(f"x[{a}] div y = {k - 1}", lambda x, y: y != 0 and int(x[a] / y) == k - 1),
            one(f"total >= {k + 5}", lambda x, y: sum(x.values()) >= k + 5),
            one(f"(x[{a}] <= 2 \\/ y = {k})", lambda x, y: x[a] <= 2 or y == k),
            one("all_different(x)", lambda x, y: len(set(x.values())) == 3),
            one(f"table([x[{a}], y], [|{cells}|])", lambda x, y: (x[a], y) in rows),
            loop("i in 1..3", f"x[i] != {k}", each, lambda x, y, i: x[i] != k),
            loop("i in 1..3", "x[i] + y > i + 1", each, lambda x, y, i: x[i] + y > i + 1),
            loop("i in 1..3", "all_different([x[i], y])", each, lambda x, y, i: x[i] != y),
            loop(
                "i, j in 1..3 where i < j", "x[i] <= x[j]", pairs, lambda x, y, i, j: x[i] <= x[j]
            ),
            loop(
                "i in 1..3, j in i + 1..3",
                "apart(x[i], x[j], j - i)",
                pairs,
                lambda x, y, i, j: abs(x[i] - x[j]) >= j - i,
            ),
        ]
    )


def is_solvable(instances, among=POINTS):
    return any(all(instance.holds(*point) for _, instance in instances) for point in among)


def unsolvable_model(seed):
    """Its text, and its instances with their lines."""
    rng, text, instances = random.Random(seed), HEADER, []
    surplus = seed % 3
    while is_solvable(instances) or (surplus := surplus - 1) >= 0:
        conjuncts = dict(draw(rng) for _ in range(rng.choice([1, 1, 2])))
        text += "constraint " + " /\\ ".join(conjuncts) + ";\n"
        instances += [(text.count("\n"), i) for own in conjuncts.values() for i in own]
    return text + "solve satisfy;\n", instances


def instances_of(parts, instances):
    found = []
    for part in parts:
        [match] = [
            (line, instance)
            for line, instance in instances
            if (line, instance.values) == (part.line, part.values) and instance.text in part.text
        ]
        found.append(match)
    return found


CASES = [("installed", seed) for seed in range(12 * EFFORT)]
CASES += [("newest", -seed) for seed in range(1, 2 * EFFORT + 1)]


@pytest.mark.parametrize(("compiler", "seed"), CASES)
def test_conflict_and_correction(tmp_path, compiler, seed):
    text, instances = unsolvable_model(seed)
    (tmp_path / "m.mzn").write_text(text)
    answer = explain(tmp_path / "m.mzn", minizinc=driver_of(compiler))
    assert (answer.status, answer.minimal) == ("unsatisfiable", True)

    conflict = instances_of([p for p in answer.conflict if p.kind == "constraint"], instances)
    assert not is_solvable(conflict)
    for member in conflict:
        assert is_solvable([other for other in conflict if other is not member])
    lines = {line for line, _ in conflict}
    for line in lines:
        assert is_solvable([other for other in instances if other[0] in lines - {line}])

    shown = [DECLARED[part.line] for part in answer.conflict if part.kind != "constraint"]
    assert not is_solvable(conflict, [p for p in points(2) if all(holds(*p) for holds in shown)])

    removed = instances_of(answer.correction, instances)
    assert is_solvable([other for other in instances if other not in removed])
    fewest = min(sum(not instance.holds(*point) for _, instance in instances) for point in POINTS)
    assert len(removed) == fewest or not answer.smallest
    assert answer.smallest or fewest > 1
