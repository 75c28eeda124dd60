"""The objective as a weighted sum of terms, read off the linear equations that define it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fzn_adaptive.flatzinc.model import CONSTANT, DEFINED, INT, Integers, Model, Terms

_MAGNITUDE_LIMIT = 2**62  # of the constant and of each weight

# Equations among scalar arguments, by the coefficients that make them sum to zero.
_SCALAR_EQUATIONS = {"int_eq": (1, -1), "int_plus": (1, 1, -1)}
_WEIGHTED_EQUATIONS = ("int_lin_eq", "bool_lin_eq")
# The other functions with an integer result, by the position of that result.
_RESULTS = {"array_int_minimum": 0, "array_int_maximum": 0} | dict.fromkeys(
    [
        "bool2int",
        "int_abs",
        "int_times",
        "int_div",
        "int_mod",
        "int_pow",
        "int_pow_fixed",
        "int_min",
        "int_max",
        "array_int_element",
        "array_var_int_element",
        "set_card",
        "adaptive_count",
        "adaptive_nvalue",
        "adaptive_element_2d",
        "adaptive_arg_max",
        "adaptive_arg_min",
    ],
    -1,
)


class ObjectiveSum(NamedTuple):
    """In every solution, objective = constant + sum(weights * terms).

    The terms are distinct integer or Boolean variables, and no weight is zero.
    """

    terms: Terms
    weights: Integers
    constant: int


class _Linear(NamedTuple):
    weights: dict[int, int]  # by variable
    constant: int


def objective_terms(model: Model) -> ObjectiveSum:
    """The finest such sum that is found; it is empty if the model has no objective."""
    weights: defaultdict[int, int] = defaultdict(int)
    constant = 0
    if model.objective is not None and model.flags[model.objective] & CONSTANT:
        constant = int(model.lower[model.objective])
    elif model.objective is not None:
        weights[model.objective] = 1
        for term, definition in reversed(_Equations(model).definitions(model.objective)):
            factor = weights[term]
            changed = {x: weights[x] + factor * w for x, w in definition.weights.items()}
            shifted = constant + factor * definition.constant
            if max(map(abs, [shifted, *changed.values()])) <= _MAGNITUDE_LIMIT:
                weights.update(changed)
                weights[term], constant = 0, shifted
    terms = np.array([term for term, weight in weights.items() if weight], np.int32)
    return ObjectiveSum(terms, np.array([w for w in weights.values() if w], np.int64), constant)


class _Equations:
    """The model's linear equations, each as a row of entries that sum to zero."""

    def __init__(self, model: Model) -> None:
        self.model = model
        rows, terms, weights = map(np.concatenate, zip(*_entries(model), strict=True))
        by_row = np.argsort(rows, kind="stable")
        self.rows, self.terms, self.weights = rows[by_row], terms[by_row], weights[by_row]
        self.row_starts = np.concatenate([[0], np.cumsum(np.bincount(self.rows))])

        self.is_free = (model.kind == INT) & (model.flags & CONSTANT == 0)
        for predicate in _RESULTS.keys() & model.groups.keys():
            self.is_free[model.groups[predicate].args[:, _RESULTS[predicate], 0]] = False
        solvable = np.flatnonzero(self.is_free[self.terms] & (np.abs(self.weights) == 1))
        solvable = solvable[np.argsort(self.terms[solvable], kind="stable")]
        self.solving_rows = self.rows[solvable]
        counts = np.bincount(self.terms[solvable], minlength=len(model.kind))
        self.term_starts = np.concatenate([[0], np.cumsum(counts)])

        self.booleans = np.full(len(model.kind), -1, np.int32)
        if "bool2int" in model.groups:
            booleans, integers = model.groups["bool2int"].args[:, :, 0].T
            is_variable = model.flags[booleans] & CONSTANT == 0
            self.booleans[integers[is_variable]] = booleans[is_variable]
        self.is_definable = (counts > 0) | (self.booleans >= 0)
        self.used_rows: set[int] = set()
        self.effort_left = 4 * len(self.terms)  # entries that may still be read

    def definitions(self, objective: int) -> list[tuple[int, _Linear]]:
        """Each term comes after those in its definition, so there is no cycle."""
        order: list[tuple[int, _Linear]] = []
        seen: set[int] = set()
        path: dict[int, _Linear] = {}
        stack = [objective]
        while stack:
            term = stack.pop()
            if term < 0:
                order.append(path.popitem())
            elif term not in seen and self.is_definable[term]:
                seen.add(term)
                if definition := self._definition(term, path):
                    path[term] = definition
                    stack += [-1, *definition.weights]
        return order

    def _definition(self, term: int, path: dict[int, _Linear]) -> _Linear | None:
        if self.booleans[term] >= 0:
            return _Linear({int(self.booleans[term]): 1}, 0)
        rows = self.solving_rows[self.term_starts[term] : self.term_starts[term + 1]].tolist()
        candidates = {
            row: solved
            for row in rows
            if row not in self.used_rows and (solved := self._solve(row, term))
            if not any(other in path for other in solved.weights)
        }
        if path and not self.model.flags[term] & DEFINED:
            # Probably a decision, unless its only equation makes it a total.
            is_total = len(candidates) == 1 and all(map(_is_total, candidates.values()))
            candidates = candidates if is_total else {}
        if not candidates:
            return None
        row = max(candidates, key=lambda row: self._plausibility(term, candidates[row]))
        self.used_rows.add(row)
        return candidates[row]

    def _plausibility(self, term: int, solved: _Linear) -> tuple[bool, bool, bool, int]:
        """Any equation is true, but one that defines another variable says nothing of costs."""
        has_rival = any(
            abs(weight) == 1 and self.is_free[other] and self.model.flags[other] & DEFINED
            for other, weight in solved.weights.items()
        )
        is_newest = all(other < term for other in solved.weights)
        return not has_rival, _is_total(solved), is_newest, len(solved.weights)

    def _solve(self, row: int, term: int) -> _Linear | None:
        entries = slice(self.row_starts[row], self.row_starts[row + 1])
        self.effort_left -= entries.stop - entries.start
        if self.effort_left < 0:
            return None
        terms = self.terms[entries]
        columns = terms, self.weights[entries], self.model.flags[terms], self.model.lower[terms]
        weights: defaultdict[int, int] = defaultdict(int)
        constant = 0
        for other, weight, flags, value in zip(*(c.tolist() for c in columns), strict=True):
            if flags & CONSTANT:
                constant += weight * value
            else:
                weights[other] += weight
        sign = -weights.pop(term)
        if abs(sign) != 1:
            return None
        return _Linear({x: sign * w for x, w in weights.items() if w}, sign * constant)


def _is_total(solved: _Linear) -> bool:
    return len(solved.weights) > 1 and min(solved.weights.values()) > 0


def _entries(model: Model) -> Iterator[tuple[Integers, Terms, Integers]]:
    """Batches of (row, term, weight)."""
    yield np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0, np.int64)
    first = 0
    for predicate, group in model.groups.items():
        rows = np.arange(first, first + len(group.args), dtype=np.int64)
        first += len(rows)
        if predicate in _WEIGHTED_EQUATIONS:
            terms, starts = model.gather(group, 1)
            yield np.repeat(rows, np.diff(starts)), terms, model.lower[model.gather(group, 0)[0]]
            yield rows, group.args[:, 2, 0], np.full(len(rows), -1, np.int64)
        for position, weight in enumerate(_SCALAR_EQUATIONS.get(predicate, ())):
            yield rows, group.args[:, position, 0], np.full(len(rows), weight, np.int64)
