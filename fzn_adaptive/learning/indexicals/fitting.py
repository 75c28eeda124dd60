"""Fits one form of indexical to one bound, by linear programming.

An indexical keeps a solution p if numerator(p) <= (p - offset) * divisor(p), which is linear in the
weights. A monotone one that keeps all solutions never passes a hull, so the paper's distance is the
sum of its shortfalls, and linear too. The sign conditions are the bounds of the columns.
"""

from collections import Counter
from collections.abc import Iterator
from enum import Enum
from itertools import pairwise
from math import gcd
from typing import TypeAlias

import highspy
import numpy as np
from numpy.typing import NDArray

from fzn_adaptive.errors import InputError
from fzn_adaptive.learning.indexicals.program import (
    SUM_LIMIT,
    Boxes,
    Indexical,
    Ramp,
    Sum,
    range_of,
)

Floats: TypeAlias = NDArray[np.float64]

SOLVED = "Optimal"

# The program works in units where each variable's range is 1.
_STEEPEST = 1000
_LEAST_DIVISOR = 1e-3
_TOLERANCE = 1e-6
_WEIGHT_COST = 1e-5  # keeps a weight at zero unless it is of use
_ROWS_AT_ONCE = 12
_SCALES = (
    *range(1, 13),
    15,
    16,
    20,
    24,
    30,
    50,
    *(d * 10**e for e in range(2, 13) for d in (1, 3)),
)

# After these, HiGHS has not even begun, and would fare no better on another program.
_NOT_RUN = (
    highspy.HighsModelStatus.kNotset,
    highspy.HighsModelStatus.kLoadError,
    highspy.HighsModelStatus.kModelError,
)


class Form(Enum):
    LINEAR = "linear"
    PIECEWISE = "piecewise linear"
    # The first moves away from the side's least value as its divisor falls. The second comes up to
    # its greatest value as its divisor rises. Any other offset can be rewritten as one of these.
    FALLING_DIVISOR = "rational, from below"
    RISING_DIVISOR = "rational, from above"


class Fitter:
    """Its columns are the numerator's constant and weights, then the divisor's least value and
    weights. Solutions become rows only once a fit would cut them."""

    def __init__(self, form: Form, side: int, box: Boxes, endings: Counter[str]) -> None:
        """`endings` counts how the fits end: as `SOLVED`, or with the cause of their failure."""
        self.form, self._side, self._box, self._endings = form, side, box, endings
        low, high = range_of(box, side)
        self._offset = high if form == Form.RISING_DIVISOR else low
        self._width = high - low
        segments = (16 if len(box) == 4 else 6) if form == Form.PIECEWISE else 1
        read = [other for other in range(len(box)) if other // 2 != side // 2]
        self._above = [ramp for other in read for ramp in _ramps(box, other, segments)]
        self._below = self._above if form in (Form.FALLING_DIVISOR, Form.RISING_DIVISOR) else []
        self._split = 1 + len(self._above)
        self._solutions = np.empty((0, len(box)), np.int64)
        self._rows: Floats = np.empty((0, self._split + 1 + len(self._below)))
        self._program = self._empty_program()

    def keep(self, solutions: Boxes) -> None:
        self._solutions = np.vstack([self._solutions, solutions])
        self._rows = np.vstack([self._rows, self.excesses(solutions, solutions[:, self._side])])

    def features(self, boxes: Boxes) -> Floats:
        def share(ramp: Ramp) -> Floats:
            return ramp.height(boxes) / self._width_of(ramp)

        ones = np.ones(len(boxes))
        falls = self.form == Form.FALLING_DIVISOR
        below = (1 - share(ramp) if falls else share(ramp) for ramp in self._below)
        return np.column_stack([ones, *map(share, self._above), ones, *below])

    def excesses(self, boxes: Boxes, bounds: Boxes) -> Floats:
        """Per box and column, what the column adds to numerator - (bound - offset) * divisor."""
        rows = self.features(boxes)
        rows[:, self._split :] *= (self._offset - bounds)[:, np.newaxis] / self._width
        return rows

    def divisors(self, features: Floats, weights: Floats) -> Floats:
        return features[:, self._split :] @ weights[self._split :]

    def bounds(self, features: Floats, weights: Floats) -> Floats:
        numerators = features[:, : self._split] @ weights[: self._split]
        quotients = numerators / self.divisors(features, weights)
        return np.asarray(self._offset + np.ceil(self._width * quotients - _TOLERANCE))

    def fit(self, objective: Floats) -> Floats | None:
        """The best weights that keep the solutions; None if HiGHS gives up."""
        count = len(objective)
        costs = _WEIGHT_COST * (np.arange(count) > 0) - objective
        columns = np.arange(count, dtype=np.int32)
        _check(self._program.changeColsCost(count, columns, costs), "set the objective")
        for _ in range(20 * count):
            weights = self._optimum()
            if weights is None:
                self._program = self._empty_program()
                return None
            excess = self._rows @ weights
            cut = np.flatnonzero(excess > _TOLERANCE)
            if not len(cut):
                self._endings[SOLVED] += 1
                return weights
            worst_first = cut[np.argsort(-excess[cut])]
            chosen = self._rows[worst_first[:: len(cut) // _ROWS_AT_ONCE + 1]]
            _add_rows(self._program, chosen, -highspy.kHighsInf, 0)
        self._endings["Too many rounds"] += 1
        return None

    def _optimum(self) -> Floats | None:
        code = self._program.run()
        status, solution = self._program.getModelStatus(), self._program.getSolution()
        ending = self._program.modelStatusToString(status)
        if status in _NOT_RUN:
            raise InputError(f"HiGHS could not start on a linear program (its status: {ending})")
        weights = np.array(solution.col_value)
        if status == highspy.HighsModelStatus.kOptimal:
            is_valid = solution.value_valid and np.isfinite(weights).all()
            if is_valid and code != highspy.HighsStatus.kError:
                return weights
            ending = "Invalid solution"
        self._endings[ending] += 1
        return None

    def roundings(self, weights: Floats) -> Iterator[Indexical]:
        """Ever finer ones. Each constant is rounded down as far as the solutions need, exactly."""
        # Within its tolerance, HiGHS may break a sign condition.
        weights = np.maximum(weights, 0)
        above = weights[1 : self._split] * self._width / [*map(self._width_of, self._above)]
        below = weights[self._split + 1 :] / [*map(self._width_of, self._below)]
        least = weights[self._split]
        unit = below.max() if (weights[self._split + 1 :] > _TOLERANCE).any() else least
        sign = -1 if self.form == Form.FALLING_DIVISOR else 1
        for scale in _SCALES:
            ramps = _weighted(self._above, above * scale / unit)
            slopes = _weighted(self._below, sign * below * scale / unit)
            fall = sum(-r.weight * (r.high - r.low) for r in slopes if r.weight < 0)
            divisor = Sum(max(round(least * scale / unit), 1) + fall, slopes)
            indexical = Indexical(self._side, self._offset, Sum(0, ramps), divisor)
            # This leaves room for the constant and for any margin.
            if indexical.reach(self._box) > SUM_LIMIT // 8:
                return
            yield _reduced(indexical.lowered(int(indexical.excess(self._solutions).max())))

    def _width_of(self, ramp: Ramp) -> int:
        low, high = range_of(self._box, ramp.side)
        return high - low

    def _empty_program(self) -> highspy.Highs:
        program = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        # Not `threads`: a process's first solve settles that, and HiGHS refuses any other value.
        for option, value in (("output_flag", False), ("presolve", "off")):
            _check(program.setOptionValue(option, value), f"set its option '{option}'")
        count = self._rows.shape[1]
        lower, upper = np.zeros(count), np.full(count, float(_STEEPEST))
        lower[0], lower[self._split] = -_STEEPEST * len(self._box), _LEAST_DIVISOR
        _check(program.addVars(count, lower, upper), "add the columns")
        # A quotient has no scale of its own: the divisor is 1 in the middle of the box.
        middle = np.zeros((1, count))
        middle[0, self._split], middle[0, self._split + 1 :] = 1, 0.5
        _add_rows(program, middle, 1, 1)
        return program


def _add_rows(program: highspy.Highs, rows: Floats, lower: float, upper: float) -> None:
    count = len(rows)
    row, column = np.nonzero(rows)
    starts = np.searchsorted(row, np.arange(count)).astype(np.int32)
    lows, highs = np.full(count, float(lower)), np.full(count, float(upper))
    columns, values = column.astype(np.int32), rows[row, column]
    _check(program.addRows(count, lows, highs, len(row), starts, columns, values), "add a row")


def _check(code: highspy.HighsStatus, action: str) -> None:
    """A warning, as of a tiny coefficient that was dropped, can only worsen a fit."""
    if code == highspy.HighsStatus.kError:
        raise InputError(f"HiGHS failed to {action}")


def _ramps(box: Boxes, side: int, segments: int) -> list[Ramp]:
    low, high = range_of(box, side)
    knots = sorted({low + (high - low) * i // segments for i in range(segments + 1)})
    return [Ramp(1, side, start, end) for start, end in pairwise(knots)]


def _weighted(ramps: list[Ramp], weights: Floats) -> tuple[Ramp, ...]:
    """Neighbours that get the same weight become one."""
    merged: list[Ramp] = []
    for ramp, weight in zip(ramps, map(round, weights.tolist()), strict=True):
        if merged and merged[-1][:2] == (weight, ramp.side):
            merged[-1] = merged[-1]._replace(high=ramp.high)
        else:
            merged.append(ramp._replace(weight=weight))
    return tuple(ramp for ramp in merged if ramp.weight)


def _reduced(indexical: Indexical) -> Indexical:
    sums = indexical.numerator, indexical.divisor
    factor = gcd(*(n for total in sums for n in (total.constant, *(r.weight for r in total.ramps))))
    numerator, divisor = (
        Sum(
            total.constant // factor,
            tuple(r._replace(weight=r.weight // factor) for r in total.ramps),
        )
        for total in sums
    )
    return indexical._replace(numerator=numerator, divisor=divisor)
