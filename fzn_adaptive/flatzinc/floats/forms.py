"""What a float stands for: an affine form in exact fractions."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

ZERO, ONE = Fraction(0), Fraction(1)

# MiniZinc writes 16 digits, so a number that it has rounded may look as if it had a few less.
LITERAL_DIGITS, BOUND_DIGITS = 14, 11
# How far a rounded number, which may be the result of many operations, is trusted.
RELATIVE_ERROR = 1e-13
_NOISE = 1e-11  # as in csrc/engine/continuous/certificate.c


class Unsupported(Exception):
    """Its text says what about a constraint is beyond the solver."""


class Form(NamedTuple):
    """constant + sum(coefficient * variable), which is within `error` of the true value.

    A variable is an integer term, or ~k for continuous variable k. No coefficient is zero.
    """

    terms: dict[int, Fraction]
    constant: Fraction = ZERO
    error: float = 0.0

    @property
    def is_continuous(self) -> bool:
        return min(self.terms, default=0) < 0

    def times(self, factor: Fraction | int) -> Form:
        return weighted_sum([(factor, self)])

    def plus(self, constant: Fraction | int) -> Form:
        return Form(self.terms, self.constant + constant, self.error)

    def minus(self, other: Form) -> Form:
        return weighted_sum([(1, self), (-1, other)])

    def with_error(self, error: float) -> Form:
        return Form(self.terms, self.constant, error)


def weighted_sum(parts: Iterable[tuple[Fraction | int, Form]]) -> Form:
    terms: dict[int, Fraction] = {}
    constant, error = ZERO, 0.0
    for weight, form in parts:
        for variable, coefficient in form.terms.items():
            product = coefficient if weight == 1 else coefficient * weight
            terms[variable] = terms[variable] + product if variable in terms else product
        if form.constant:
            constant += weight * form.constant
        if form.error:
            error += abs(float(weight)) * form.error
    return Form({variable: a for variable, a in terms.items() if a}, constant, error)


def without_residues(total: Form, parts: Sequence[tuple[Fraction, Form]]) -> Form:
    """The sum of the parts, less what only their rounding has kept from cancelling.

    Such a rest would turn an equation that follows from the others into a constraint of its own.
    """
    terms = total.terms
    if sum(len(form.terms) for _, form in parts) > len(terms):
        masses: dict[int, float] = defaultdict(float)
        for weight, form in parts:
            for variable, a in form.terms.items():
                masses[variable] += abs(float(weight) * float(a))
        terms = {x: a for x, a in terms.items() if abs(float(a)) > _NOISE * masses[x]}
    mass = sum(abs(float(weight) * float(form.constant)) for weight, form in parts if form.constant)
    share = _NOISE if len(terms) < len(total.terms) else RELATIVE_ERROR
    is_residue = abs(float(total.constant)) <= share * mass
    return Form(terms, ZERO if is_residue else total.constant, total.error)


def common_unit(numbers: Iterable[Fraction]) -> Fraction:
    """The greatest of which they are all whole multiples."""
    numerator, denominator = 0, 1
    for number in numbers:
        numerator = math.gcd(numerator, number.numerator)
        denominator = math.lcm(denominator, number.denominator)
    return Fraction(numerator or 1, denominator)


def multiple(number: Fraction, unit: Fraction) -> int:
    """Rounded down."""
    return number.numerator * unit.denominator // (number.denominator * unit.numerator)


@lru_cache(maxsize=1 << 16)
def intended(value: float, digits: int = LITERAL_DIGITS) -> tuple[Fraction, bool]:
    """The number that a double was meant to be, and whether that is known.

    A short decimal is itself. A long one is a simple number that it was evidently rounded from,
    as 0.3333333333333333 and 0.30000000000000004 were; otherwise it is only near what was meant.
    """
    if not math.isfinite(value):
        raise Unsupported("it has an infinite number")
    decimal = Fraction(repr(value))
    if float(f"{value:.{digits}g}") == value or (value.is_integer() and abs(value) < 2**53):
        return decimal, True
    # Each test is so strict that it takes under one random number in ten thousand.
    if 1e-10 < abs(value) < 1e10:
        fraction = decimal.limit_denominator(int(math.sqrt(1e10 / abs(value))))
        if abs(float(fraction) - value) <= 1e-15 * abs(value):
            return fraction, True
    # A difference, as 10000.3 - 10000.1, is short but has the error of its long operands. That
    # fills its last digits, which a margin that was meant, as in 77000 - 0.000001, does not.
    is_ragged = float(f"{value:.13g}") != float(f"{value:.15g}")
    for length in range(4 if is_ragged else 8, 9):
        short = f"{value:.{length}g}"
        if abs(float(short) - value) <= 10.0 ** -(length + 5) * abs(value):
            return Fraction(short), True
    return decimal, False
