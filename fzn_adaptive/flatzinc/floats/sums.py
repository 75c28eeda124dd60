"""Forms over integers, scaled to whole coefficients: compared with zero, or made a variable.

Coefficients that are too large for 64 bits are divided in steps, with a variable for each carry, as
in long addition. So a comparison is exact however large its scale is.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from fzn_adaptive.flatzinc.floats.forms import (
    ONE,
    RELATIVE_ERROR,
    Form,
    Unsupported,
    common_unit,
    multiple,
)
from fzn_adaptive.flatzinc.floats.writer import TRUE, WIDEST, Writer, name, names

Relation = Literal["le", "lt", "eq", "ne"]

# A double holds sums of this size, so the linear relaxation takes them.
COMFORTABLE = 2**48
TOO_WIDE = "its numbers do not fit in 64 bits; give its variables narrower bounds"


class Control(NamedTuple):
    """The Boolean that enforces a constraint. If reified, the constraint also enforces it."""

    term: int = TRUE
    is_reified: bool = False


ALWAYS = Control()


class Sum(NamedTuple):
    weights: dict[int, int]
    constant: int


def compare(w: Writer, form: Form, relation: Relation, control: Control = ALWAYS) -> None:
    """With zero. A form that is within its error of zero counts as zero."""
    least, most = _widened(w, form, -1), _widened(w, form, 1)
    if relation in ("le", "lt"):
        _at_most_zero(w, least if relation == "le" else most, control, is_strict=relation == "lt")
        return
    weights, low, high = _zero_range(form)
    if least == most and (low > high or not weights):
        _settle(w, (low <= 0 <= high) == (relation == "eq"), control)
    elif least == most and low == high and max(_span(w, weights), abs(low)) <= WIDEST:
        _post(w, f"int_lin_{relation}", weights, low, control)
    else:
        is_plain = control == ALWAYS and relation == "eq"
        sides = [TRUE, TRUE] if is_plain else [w.boolean(), w.boolean()]
        for side, part in zip(sides, (least, most.times(-1)), strict=True):
            _at_most_zero(w, part, Control(side, not is_plain), is_strict=False)
        if not is_plain:
            is_zero = w.boolean()
            w.post("array_bool_and", names(sides), name(is_zero))
            holds = is_zero if relation == "eq" else w.negation(is_zero)
            w.post("bool_eq" if control.is_reified else "bool_le", name(control.term), name(holds))


def _widened(w: Writer, form: Form, side: int) -> Form:
    """The least or the most that it may truly be, as far as its rounded coefficients go."""
    if w.rounded_choices.isdisjoint(form.terms):
        return form
    margin = side * Fraction(str(RELATIVE_ERROR))
    terms = {x: a + margin * abs(a) * (x in w.rounded_choices) for x, a in form.terms.items()}
    return form._replace(terms=terms)


def _zero_range(form: Form) -> tuple[dict[int, int], int, int]:
    """Whole weights, and the least and the greatest of their sums at which the form is zero."""
    unit, error = common_unit(form.terms.values()), Fraction(form.error)
    weights = {x: multiple(a, unit) for x, a in form.terms.items()}
    return weights, -multiple(form.constant + error, unit), multiple(error - form.constant, unit)


def _at_most_zero(w: Writer, form: Form, control: Control, *, is_strict: bool) -> None:
    weights, low, high = _zero_range(form)
    widest = COMFORTABLE if form.error else WIDEST
    _at_most(w, weights, low - 1 if is_strict else high, control, widest)


def as_integers(
    w: Writer, forms: Sequence[Form], most: int = WIDEST
) -> tuple[list[int], Fraction, float]:
    """A term for each, their common unit, and the greatest error.

    If exact values could exceed `most`, they are rounded down to a larger unit.
    """
    unit = common_unit(a for form in forms for a in (*form.terms.values(), form.constant))
    sums = [_scaled(form, unit) for form in forms]
    span = max(_span(w, weights) + abs(constant) for weights, constant in sums)
    error = max(form.error + _rounding_of_choices(w, form) for form in forms)
    if span <= most or span == math.inf:
        return [_variable(w, total) for total in sums], unit, error
    bits = (int(span) // most).bit_length()
    unit *= 2**bits
    return [_variable(w, _shifted(w, total, bits)) for total in sums], unit, error + float(unit)


def as_integer(w: Writer, form: Form, most: int = WIDEST) -> tuple[int, Fraction, float]:
    (term,), unit, error = as_integers(w, [form], most)
    return term, unit, error


def exact_span(w: Writer, form: Form) -> float:
    """The largest magnitude that it could have as an integer."""
    weights, constant = _scaled(form, common_unit((*form.terms.values(), form.constant)))
    return _span(w, weights) + min(abs(constant), 2**1000)


def in_units(term: int, unit: Fraction, error: float = 0.0) -> Form:
    return Form({term: ONE * unit}, error=error)


def _rounding_of_choices(w: Writer, form: Form) -> float:
    rounded = w.rounded_choices.intersection(form.terms)
    return RELATIVE_ERROR * sum(abs(float(form.terms[x])) for x in rounded)


def _scaled(form: Form, unit: Fraction) -> Sum:
    return Sum({x: multiple(a, unit) for x, a in form.terms.items()}, multiple(form.constant, unit))


def _span(w: Writer, weights: dict[int, int]) -> float:
    if any(w.reach(x) == math.inf for x in weights):
        return math.inf
    return sum(abs(a) * w.reach(x) for x, a in weights.items())


def _settle(w: Writer, holds: bool, control: Control) -> None:
    if not holds:
        w.clause([], [control.term])
    elif control.is_reified:
        w.clause([control.term])


def _post(w: Writer, predicate: str, weights: dict[int, int], side: int, control: Control) -> None:
    if max(map(abs, [side, *weights.values()])) > WIDEST * 3:
        raise Unsupported(TOO_WIDE)
    arguments = list(weights.values()), names(weights), side
    if control == ALWAYS:
        w.post(predicate, *arguments)
    else:
        suffix = "_reif" if control.is_reified else "_imp"
        w.post(predicate + suffix, *arguments, name(control.term))


def _at_most(w: Writer, weights: dict[int, int], limit: int, control: Control, widest: int) -> None:
    lower, upper = w.exact_bounds(weights)
    if not lower <= limit < upper:
        return _settle(w, upper <= limit, control)
    span, size = _span(w, weights), sum(map(w.reach, weights))
    if widest < span and size < COMFORTABLE << 8:
        wanted = min(max(COMFORTABLE, int(size) << 16), WIDEST >> 1)
        # A number is negative just when its quotient, rounded down, is.
        weights, constant = _shifted(
            w, Sum(weights, -limit - 1), (int(span) // wanted).bit_length()
        )
        limit = -constant - 1
    return _post(w, "int_lin_le", weights, limit, control)


def _shifted(w: Writer, total: Sum, bits: int) -> Sum:
    """Divided by 2**bits, and rounded down."""
    weights, constant = total
    while bits and weights:
        size = sum(map(w.reach, weights)) + 1
        # Splitting the coefficients gains nothing where it is the variables that are wide.
        is_whole = size > COMFORTABLE and _span(w, weights) <= WIDEST
        if size > WIDEST >> 2 and not is_whole:
            raise Unsupported(TOO_WIDE)
        step = min(bits, 60 if is_whole else (WIDEST // int(size)).bit_length() - 1)
        bits, base = bits - step, 1 << step
        high = {x: 0 if is_whole else (a + base // 2) >> step for x, a in weights.items()}
        low = {x: rest for x, a in weights.items() if (rest := a - high[x] * base)}
        weights = {x: a for x, a in high.items() if a}
        least, most = map(int, w.exact_bounds(low, constant))
        carried = least >> step  # so that the rest is never negative
        if most >> step > carried:
            rest = _variable(w, Sum(low, constant - carried * base))
            carry = w.integer(0, (most >> step) - carried)
            w.post("int_div", name(rest), base, name(carry))
            weights[carry] = 1
        constant = carried
    return Sum(weights, constant >> bits)


def _variable(w: Writer, total: Sum) -> int:
    weights, constant = total
    if not constant and list(weights.values()) == [1]:
        return next(iter(weights))
    term = w.integer(*w.exact_bounds(weights, constant))
    if weights:
        _post(w, "int_lin_eq", weights | {term: -1}, -constant, ALWAYS)
    return term
