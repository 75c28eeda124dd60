"""A digest of what a model means: its variables, constraints, goals and outputs.

MiniZinc 2.6 writes the constraints of some models in another order each time, which also renumbers
the constants. So the digest ignores that order, and knows a variable by its place among the
variables and a constant by its value. It also ignores what only steers the search.
"""

from hashlib import sha256
from typing import Any, TypeAlias

import numpy as np

from fzn_adaptive.compile.goals import Goal, read_goals
from fzn_adaptive.flatzinc.model import CONSTANT, LISTED, Model, Terms

Hashes: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.uint64]]"


def variables_of(model: Model) -> Terms:
    return np.flatnonzero(model.flags & CONSTANT == 0).astype(np.int32)


def fingerprint(model: Model) -> str:
    """Of the FlatZinc as it was read. A goal hierarchy must not have been taken apart yet."""
    return _digest(model.floats.source, []) if model.floats else _digest(model, read_goals(model))


def encoding_fingerprint(model: Model) -> str | None:
    """Of the integer model that stands for one with floats."""
    if not model.floats:
        return None
    scales = [(each.unit, each.offset) for each in model.floats.objectives.values()]
    return _digest(model, read_goals(model), repr(scales))


def _digest(model: Model, goals: list[Goal], more: str = "") -> str:
    terms, digest = _term_hashes(model), sha256()

    def add(label: object, hashes: Hashes) -> None:
        digest.update(ascii((label, len(hashes))).encode() + hashes.astype("<u8").tobytes())

    add(more, terms[variables_of(model)])
    pooled = terms[model.pool]
    for predicate, group in sorted(model.groups.items()):
        rows: Hashes = np.zeros(len(group.lines), np.uint64)
        for firsts, lengths in group.args.transpose(1, 2, 0):
            is_array = lengths >= 0
            argument = np.empty_like(rows)
            argument[~is_array] = terms[firsts[~is_array]]
            argument[is_array] = _slice_hashes(pooled, firsts[is_array], lengths[is_array])
            rows = _combined(rows, argument)
        add(predicate, np.sort(rows))
    add(model.goal, terms[[] if model.objective is None else [model.objective]])
    add([goal.sense for goal in goals], terms[[goal.term for goal in goals]])
    for output in model.outputs:
        add((output.name, output.index_sets), terms[output.terms])
    return digest.hexdigest()


def _term_hashes(model: Model) -> Hashes:
    is_variable = model.flags & CONSTANT == 0
    starts = 2 * model.set_starts.astype(np.int64)
    sets = _slice_hashes(model.ranges.ravel().view(np.uint64), starts[:-1], np.diff(starts))
    domains = np.append(sets, np.uint64(0))[model.domain]  # -1 stands for none
    place = np.cumsum(is_variable) * is_variable
    return _combined(place, model.kind, model.flags & LISTED, model.lower, model.upper, domains)


def _slice_hashes(items: Hashes, firsts: Any, lengths: Any) -> Hashes:
    """A slice that comes many times is read once."""
    slices, which = np.unique(firsts.astype(np.int64) << 32 | lengths, return_inverse=True)
    firsts, lengths = slices >> 32, slices & 0xFFFFFFFF
    ends = np.cumsum(lengths)
    places = np.arange(lengths.sum()) - np.repeat(ends - lengths, lengths)
    sums = np.zeros(len(places) + 1, np.uint64)
    np.cumsum(_combined(places, items[places + np.repeat(firsts, lengths)]), out=sums[1:])
    return _combined(lengths, sums[ends] - sums[ends - lengths])[which]


def _combined(*columns: Any) -> Hashes:
    """Stirs in each column with the finaliser of SplitMix64 (Steele, Lea and Flood, 2014)."""
    state = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        state += column.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
        for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1):
            state ^= state >> np.uint64(shift)
            state *= np.uint64(factor)
    return state
