"""Floats that are looked up: arrays of constants, and functions of a few integers."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from fzn_adaptive.flatzinc.floats.forms import (
    ONE,
    RELATIVE_ERROR,
    Form,
    Unsupported,
    common_unit,
    multiple,
    weighted_sum,
)
from fzn_adaptive.flatzinc.floats.sums import COMFORTABLE, as_integer, exact_span, in_units
from fzn_adaptive.flatzinc.floats.writer import Writer, name

if TYPE_CHECKING:
    from numpy.typing import NDArray

Reals: TypeAlias = "NDArray[np.float64]"
Column: TypeAlias = "NDArray[np.int64]"

MOST_ENTRIES = 1_000_000
_DIGITS = 13  # of the largest entry, if entries are rounded
_LEAST_DIGITS = 8  # of the smallest
_MOST_BOOLEANS = 2000


class Tables:
    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        # A term that is looked up: its index, and its values at given indices.
        self._sources: dict[int, tuple[int, Callable[[Column], Column]]] = {}

    def look_up(self, index: int, entries: Sequence[Fraction], error: float) -> Form:
        """The index counts from 1."""
        unit = common_unit(entries)
        if max(map(abs, entries)) > unit * COMFORTABLE:
            return self._rounded(index, np.array(entries, float), error, entries)
        return in_units(self._element(index, [multiple(x, unit) for x in entries]), unit, error)

    def size(self, forms: Sequence[Form]) -> float:
        """Of the smallest table of their values."""
        return min(self._size_by_inputs(forms), self._size_by_values(forms))

    def spell_out(self, forms: Sequence[Form]) -> tuple[int, list[Reals], list[float]]:
        """An index from 1, and for each form its values at that index and their error."""
        w = self._writer
        if self.size(forms) > MOST_ENTRIES:
            raise Unsupported(
                f"its arguments have more than {MOST_ENTRIES:,} combinations of values, "
                "which is too many to tabulate"
            )
        if self._size_by_values(forms) < self._size_by_inputs(forms):
            forms = [in_units(*as_integer(w, form)) for form in forms]
            inputs = sorted({x for form in forms for x in form.terms})
        else:
            inputs = self._inputs(forms)
        domains = [w.values(x) or [0] for x in inputs]
        grids = np.meshgrid(*(np.array(domain, np.int64) for domain in domains), indexing="ij")
        columns = dict(zip(inputs, (grid.ravel() for grid in grids), strict=True))
        count = stride = math.prod(map(len, domains))
        places = []
        for x, domain in zip(inputs, domains, strict=True):
            stride //= len(domain)
            places.append((stride, self._place(x, domain)))
        index = as_integer(w, weighted_sum(places).plus(1))[
            0
        ]  # its unit is 1, as the last stride is
        evaluated = [self._evaluate(form, columns, count) for form in forms]
        return index, [values for values, _ in evaluated], [error for _, error in evaluated]

    def tabulate(
        self, function: Callable[..., Reals], forms: Sequence[Form], bounds: tuple[float, float]
    ) -> Form:
        """Arguments are ruled out where the function is undefined, or well outside the bounds."""
        index, arguments, errors = self.spell_out(forms)
        low, high = (
            bound + side * 1e-9 * (1 + abs(bound))
            for bound, side in zip(bounds, (-1, 1), strict=True)
        )
        with np.errstate(all="ignore"):
            values = function(*arguments)
            is_allowed = np.isfinite(values) & (values >= low) & (values <= high)
            error = 0.0
            for i in np.flatnonzero(errors).tolist():
                for side in (-1, 1):
                    moved = arguments[i] + side * errors[i] * (arguments[i] != 0)
                    change = abs(function(*arguments[:i], moved, *arguments[i + 1 :]) - values)
                    error += change[is_allowed & np.isfinite(change)].max(initial=0) / 2
        if not is_allowed.all():
            self._restrict(index, is_allowed.tolist())
            values = np.where(is_allowed, values, values[is_allowed][0] if is_allowed.any() else 0)
        return self._rounded(index, values, float(error))

    def _rounded(
        self, index: int, values: Reals, error: float, exact: Sequence[Fraction] = ()
    ) -> Form:
        sizes = abs(values[values != 0])
        if not len(sizes):
            return Form({}, error=error)
        exponent = math.ceil(math.log10(sizes.max())) - _DIGITS
        smallest = float(sizes.min())
        if smallest < 10.0 ** (exponent + _LEAST_DIGITS) and len(values) <= _MOST_BOOLEANS:
            # One unit cannot serve them all, so each entry becomes a coefficient.
            entries = exact or [
                Fraction(x if x.is_integer() and abs(x) < 2**53 else f"{x:.15g}")
                for x in values.tolist()
            ]
            error += 0 if exact else RELATIVE_ERROR * smallest
            terms = {self._indicator(index, i): x for i, x in enumerate(entries, 1) if x}
            if not exact:
                self._writer.rounded_choices.update(
                    x for x, a in terms.items() if a.denominator > 1 or abs(a) >= 10**14
                )
            return Form(terms, error=error)
        unit = Fraction(10) ** max(exponent, -300)
        entries_in_units = np.rint(values / float(unit)).astype(np.int64)
        divisor = int(np.gcd.reduce(entries_in_units)) or 1
        term = self._element(index, (entries_in_units // divisor).tolist())
        return in_units(term, unit * divisor, error + 0.6 * float(unit))

    def _element(self, index: int, entries: list[int]) -> int:
        term = self._writer.integer(min(entries), max(entries))
        self._writer.post("array_int_element", name(index), entries, name(term))
        column = np.array(entries, np.int64)
        self._sources[term] = index, lambda indices: column.take(indices - 1, mode="clip")
        return term

    def _indicator(self, index: int, value: int) -> int:
        term = self._writer.as_integer(self._writer.equality(index, value))
        self._sources[term] = index, lambda indices: (indices == value).astype(np.int64)
        return term

    def _restrict(self, index: int, is_allowed: list[bool]) -> None:
        runs, start = ["{}"], 1
        for allowed, run in groupby(is_allowed):
            end = start + sum(1 for _ in run)
            runs += [f"{start}..{end - 1}"] if allowed else []
            start = end
        self._writer.post("set_in", name(index), " union ".join(runs))

    def _place(self, term: int, domain: Sequence[int]) -> Form:
        """Of its value in its domain, from 0."""
        if domain[-1] - domain[0] < len(domain):
            return Form({term: ONE}).plus(-domain[0])
        place = self._writer.integer(1, len(domain))
        self._writer.post("array_int_element", name(place), list(domain), name(term))
        return Form({place: ONE}).plus(-1)

    def _inputs(self, forms: Sequence[Form]) -> list[int]:
        terms = (x for form in forms for x in form.terms)
        return sorted({self._sources[x][0] if x in self._sources else x for x in terms})

    def _size_by_inputs(self, forms: Sequence[Form]) -> float:
        size = 1
        for x in self._inputs(forms):
            values = self._writer.values(x)
            if values is None or size > MOST_ENTRIES or self._writer.reach(x) > 2**62:
                return math.inf
            size *= len(values)
        return size

    def _size_by_values(self, forms: Sequence[Form]) -> float:
        size = 1.0
        for form in forms:
            if exact_span(self._writer, form) > COMFORTABLE:
                return math.inf
            lower, upper = self._writer.bounds(form)
            size *= (upper - lower) / common_unit((*form.terms.values(), form.constant)) + 1
        return size

    def _evaluate(self, form: Form, columns: dict[int, Column], count: int) -> tuple[Reals, float]:
        def column(x: int) -> Column:
            if x in columns:
                return columns[x]
            index, values_at = self._sources[x]
            return values_at(columns[index])

        # Added up as whole numbers, so that what is zero or one comes out as that.
        unit = common_unit((*form.terms.values(), form.constant))
        dtype = np.int64 if exact_span(self._writer, form) < 2**52 / unit.numerator else object
        total = np.full(count, multiple(form.constant, unit), dtype)
        for x, a in form.terms.items():
            total += multiple(a, unit) * column(x).astype(dtype)
        if dtype is np.int64 and unit.denominator >= 2**53:
            total = total.astype(object)
        values = (total * unit.numerator / unit.denominator).astype(float)
        return np.where(abs(values) <= form.error, 0, values), form.error
