"""Seeded data for the models in families/."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations, product
from math import log
from random import Random

Data = dict[str, object]
Edge = tuple[int, int, float]  # two variables, and the share of their pairs that is ruled out


def latin_square(order: int, chance: Random) -> list[list[int]]:
    """By the Markov chain of Jacobson and Matthews (1996), on cells (row, column, symbol)."""
    lines: defaultdict[tuple[int, ...], list[int]] = defaultdict(list)  # the marks along an axis

    def line(cell: tuple[int, ...], axis: int) -> list[int]:
        return lines[(axis, *cell[:axis], *cell[axis + 1 :])]

    for row, column in product(range(order), repeat=2):
        start = (row, column, (row + column) % order)
        for axis in range(3):
            line(start, axis).append(start[axis])
    negative, steps = None, 0
    while negative or steps < order**3:
        cell = negative or tuple(chance.randrange(order) for _ in range(3))
        if cell[0] in line(cell, 0):
            continue
        opposite = tuple(chance.choice(line(cell, axis)) for axis in range(3))
        repaid, negative, steps = negative, None, steps + 1
        for sides in product((0, 1), repeat=3):
            corner = tuple((cell, opposite)[side][axis] for axis, side in enumerate(sides))
            if sum(sides) % 2 and corner[0] not in line(corner, 0):
                negative = corner
            elif corner != repaid:
                for axis in range(3):
                    (list.remove if sum(sides) % 2 else list.append)(
                        line(corner, axis), corner[axis]
                    )
    return [[line((r, c, 0), 2)[0] + 1 for c in range(order)] for r in range(order)]


def quasigroup_with_holes(order: int, seed: int) -> Data:
    """42% of the cells are holes, about the hardest share, spread evenly over rows and columns."""
    chance = Random(seed)
    square, pattern = latin_square(order, chance), latin_square(order, chance)
    per_line = 0.42 * order
    given = [
        [
            0 if mark <= per_line + chance.random() else cell
            for cell, mark in zip(*rows, strict=True)
        ]
        for rows in zip(square, pattern, strict=True)
    ]
    return {"n": order, "given": given}


def random_edges(
    pairs: Iterable[tuple[int, int]], density: float, tightness: float, chance: Random
) -> list[Edge]:
    listed = list(pairs)
    return [(x, y, tightness) for x, y in chance.sample(listed, round(density * len(listed)))]


def tables(
    count: int, size: int, edges: list[Edge], chance: Random, planted: list[int] | None = None
) -> Data:
    """Each edge rules out exactly its share of the pairs, but never that of a planted solution."""
    pairs = list(product(range(1, size + 1), repeat=2))
    first, allowed = [1], []
    for x, y, tightness in edges:
        candidates = [pair for pair in pairs if not planted or pair != (planted[x], planted[y])]
        ruled_out = set(chance.sample(candidates, round(tightness * len(pairs))))
        allowed += [pair for pair in pairs if pair not in ruled_out]
        first.append(len(allowed) + 1)
    return {
        "n": count,
        "size": size,
        "a": [x + 1 for x, _, _ in edges],
        "b": [y + 1 for _, y, _ in edges],
        "first": first,
        "left": [value for value, _ in allowed],
        "right": [value for _, value in allowed],
    }


def model_rb(count: int, seed: int) -> Data:
    """Forced to be satisfiable, at the threshold (Xu, Boussemart, Hemery and Lecoutre, 2007)."""
    chance = Random(seed)
    size, pairs = round(count**0.8), list(combinations(range(count), 2))
    edges = [(*chance.choice(pairs), 0.25) for _ in range(round(2.78 * count * log(count)))]
    return tables(count, size, edges, chance, [chance.randint(1, size) for _ in range(count)])


def general_class(seed: int) -> Data:
    """<30, 8, 0.31, 0.34> of Petrovic and Epstein (2006). It may have no solution."""
    chance = Random(seed)
    return tables(30, 8, random_edges(combinations(range(30), 2), 0.31, 0.34, chance), chance)


def composed_class(seed: int) -> Data:
    """Their <22, 6, 0.6, 0.1> with one satellite <8, 6, 0.72, 0.45>. It may have no solution."""
    chance = Random(seed)
    variables = chance.sample(range(30), 30)  # so that their order gives nothing away
    centre, satellite = variables[:22], variables[22:]
    edges = random_edges(combinations(centre, 2), 0.6, 0.1, chance)
    edges += random_edges(combinations(satellite, 2), 0.72, 0.45, chance)
    edges += random_edges(product(centre, satellite), 0.115, 0.05, chance)
    return tables(30, 6, edges, chance)
