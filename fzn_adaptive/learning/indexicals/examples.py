"""The examples to learn from: random boxes, and what bounds consistency makes of each."""

from typing import NamedTuple

import numpy as np

from fzn_adaptive.learning.indexicals.budget import UNLIMITED, Budget
from fzn_adaptive.learning.indexicals.program import Boxes, boxes_of
from fzn_adaptive.learning.indexicals.relation import Relation

# A search has variables that it has not touched, and some that it has fixed.
_UNTOUCHED, _FIXED = 0.15, 0.15


class Examples(NamedTuple):
    boxes: Boxes
    hulls: Boxes  # without a solution, each bound lies just past the opposite one
    extremes: Boxes  # the solutions that span the hulls


def sample(
    relation: Relation,
    within: Boxes,
    count: int,
    chance: np.random.Generator,
    budget: Budget = UNLIMITED,
) -> Examples:
    """Every other box is drawn around a solution, or a sparse relation would leave all empty.

    There are fewer than `count` if the time runs out.
    """
    lows, highs = within[::2], -within[1::2]
    boxes, hulls, extremes = [], [], [relation.known[:1]]
    for i in range(count):
        if i % 2:
            centre = relation.known[chance.integers(len(relation.known)), ::2]
            low, high = chance.integers(lows, centre + 1), chance.integers(centre, highs + 1)
        else:
            centre, other = chance.integers(lows, highs + 1, (2, len(lows)))
            low, high = np.minimum(centre, other), np.maximum(centre, other)
        kind = chance.random(len(lows))
        special = [kind < _UNTOUCHED, kind > 1 - _FIXED]
        low, high = (
            np.select(special, [lows, centre], low),
            np.select(special, [highs, centre], high),
        )
        spanning = relation.extremes(boxes_of(low, high), budget)
        if budget.is_spent:
            break
        boxes.append(boxes_of(low, high))
        extremes.append(spanning)
        hulls.append(spanning.min(axis=0) if len(spanning) else boxes_of(high + 1, low - 1))
    return Examples(np.array(boxes), np.array(hulls), np.unique(np.vstack(extremes), axis=0))
