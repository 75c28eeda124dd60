"""Arithmetic on floats that follow from integers, by the integer constraints of the same name."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from fzn_adaptive.flatzinc.floats.forms import ONE, Form, Unsupported
from fzn_adaptive.flatzinc.floats.sums import (
    COMFORTABLE,
    TOO_WIDE,
    as_integer,
    as_integers,
    compare,
    exact_span,
    in_units,
)
from fzn_adaptive.flatzinc.floats.tables import MOST_ENTRIES, Tables
from fzn_adaptive.flatzinc.floats.writer import WIDEST, Writer, name, names

_ANY = -math.inf, math.inf
_FINE = 2**40  # a value that keeps so many steps is rounded rather than tabulated
_HALF = 2**30


def extreme(w: Writer, forms: Sequence[Form], *, greatest: bool) -> Form:
    terms, unit, error = _items(w, forms)
    choose = max if greatest else min
    result = w.integer(choose(w.lower[x] for x in terms), choose(w.upper[x] for x in terms))
    w.post("array_int_maximum" if greatest else "array_int_minimum", name(result), names(terms))
    return in_units(result, unit, error)


def absolute(w: Writer, form: Form) -> Form:
    (term,), unit, error = _items(w, [form])
    result = w.integer(max(w.lower[term], -w.upper[term], 0), w.reach(term))
    w.post("int_abs", name(term), name(result))
    return in_units(result, unit, error)


def element(w: Writer, index: int, forms: Sequence[Form]) -> Form:
    terms, unit, error = _items(w, forms)
    result = w.integer(min(w.lower[x] for x in terms), max(w.upper[x] for x in terms))
    w.post("array_var_int_element", name(index), names(terms), name(result))
    return in_units(result, unit, error)


def product(w: Writer, tables: Tables, a: Form, b: Form) -> Form:
    (narrow, a), (wide, b) = sorted(((exact_span(w, f), f) for f in (a, b)), key=lambda x: x[0])
    if wide < math.inf and narrow * wide > WIDEST and narrow * _FINE > WIDEST:
        if tables.size([a, b]) <= MOST_ENTRIES:
            return tables.tabulate(np.multiply, [a, b], _ANY)
        narrow = min(narrow, _HALF)
    x, x_unit, x_error = as_integer(w, a, int(min(narrow, WIDEST)))
    y, y_unit, y_error = (
        (x, x_unit, x_error) if a == b else as_integer(w, b, WIDEST // int(min(narrow, WIDEST)))
    )
    corners = [p * q if p and q else 0 for p in _ends(w, x) for q in _ends(w, y)]
    result = w.integer(max(min(corners), 0) if x == y else min(corners), max(corners))
    w.post("int_times", name(x), name(y), name(result))
    errors = (x_error, b), (y_error, a)
    error = sum(e * (w.magnitude(other) + other.error) for e, other in errors if e)
    return in_units(result, x_unit * y_unit, _finite(error))


def quotient(w: Writer, tables: Tables, a: Form, b: Form) -> Form:
    """Exact if one scale serves every divisor; otherwise rounded to some thirteen digits."""
    if b.error or exact_span(w, b) > _HALF * 2**10 or exact_span(w, a) > COMFORTABLE:
        if tables.size([a, b]) <= MOST_ENTRIES:
            return tables.tabulate(np.divide, [a, b], _ANY)
        if max(exact_span(w, a), exact_span(w, b)) == math.inf or b.error:
            raise Unsupported(TOO_WIDE)
    (x, x_unit, x_error), (y, y_unit, y_error) = as_integer(w, a, COMFORTABLE), as_integer(w, b)
    if y_error:
        raise Unsupported(TOO_WIDE)
    largest, divisors = int(w.reach(x)), w.values(y) or []
    scale = math.lcm(*filter(None, divisors)) if len(divisors) < 100 else WIDEST
    is_exact = scale * largest <= COMFORTABLE
    if not is_exact:
        scale = min(WIDEST, _FINE * 2**4 * int(w.reach(y))) // largest
    dividend = as_integers(w, [Form({x: ONE * scale}), Form({}, ONE)])[0][0]
    least = int(max(w.lower[y], -w.upper[y], 1))
    most = scale * largest // least
    result = w.integer(0 if w.lower[x] >= 0 and w.lower[y] >= 0 else -most, most)
    w.post("int_div", name(dividend), name(y), name(result))
    unit = x_unit / y_unit / scale
    return in_units(
        result, unit, x_error / float(y_unit * least) + (0 if is_exact else float(unit))
    )


def square_root(w: Writer, form: Form) -> Form:
    """Of an exact form, rounded down to nine digits of the largest, by the squares on each side."""
    largest = max(w.bounds(form)[1], 0)
    unit = Fraction(2) ** math.frexp(math.sqrt(largest))[1] / _HALF
    root, square = w.integer(0, _HALF), w.integer(0, _HALF**2)
    w.post("int_times", name(root), name(root), name(square))
    rest = form.times(1 / unit**2).minus(Form({square: ONE}))
    compare(w, rest.times(-1), "le")
    compare(w, rest.minus(Form({root: 2 * ONE}, ONE)), "lt")
    return in_units(root, unit, float(unit))


def _items(w: Writer, forms: Sequence[Form]) -> tuple[list[int], Fraction, float]:
    is_exact = not any(form.error for form in forms)
    return as_integers(w, forms, WIDEST >> 1 if is_exact else COMFORTABLE)


def _ends(w: Writer, term: int) -> tuple[float, float]:
    return w.lower[term], w.upper[term]


def _finite(error: float) -> float:
    if error == math.inf:
        raise Unsupported(TOO_WIDE)
    return error
