"""How each float follows from the others, for printing it. The search may have used it rounded."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

# From the values of the terms so far, which are ints for integers and fractions for floats.
Recipe: TypeAlias = Callable[[list[Any]], Fraction]


def _periodic(function: Any) -> Any:
    """What is left at a multiple of a rounded pi is zero."""

    def cleaned(x: Any) -> Any:
        y = function(x)
        return np.where(abs(y) < 1e-14 * abs(x), 0.0, y)

    return cleaned


# Each takes arrays, and gives nan or an infinity where it is undefined.
FUNCTIONS: dict[str, Any] = {
    "float_sqrt": np.sqrt,
    "float_exp": np.exp,
    "float_ln": np.log,
    "float_log2": np.log2,
    "float_log10": np.log10,
    "float_sin": _periodic(np.sin),
    "float_cos": _periodic(np.cos),
    "float_tan": _periodic(np.tan),
    "float_asin": np.arcsin,
    "float_acos": np.arccos,
    "float_atan": np.arctan,
    "float_sinh": np.sinh,
    "float_cosh": np.cosh,
    "float_tanh": np.tanh,
    "float_asinh": np.arcsinh,
    "float_acosh": np.arccosh,
    "float_atanh": np.arctanh,
    "float_pow": np.power,
}

_EXACT: dict[str, Callable[..., Any]] = {
    "int2float": Fraction,
    "float_abs": abs,
    "float_times": lambda x, y: x * y,
    "float_div": lambda x, y: x / y,
    "float_max": max,
    "float_min": min,
    "array_float_maximum": lambda *items: max(items),
    "array_float_minimum": lambda *items: min(items),
    "array_float_element": lambda index, *items: items[index - 1],
    "array_var_float_element": lambda index, *items: items[index - 1],
}


def of_function(predicate: str, inputs: list[int]) -> Recipe:
    """It raises an ArithmeticError if rounding has taken an argument out of the domain."""

    def exact(values: list[Any]) -> Fraction:
        return Fraction(_EXACT[predicate](*(values[x] for x in inputs)))

    def approximate(values: list[Any]) -> Fraction:
        with np.errstate(all="ignore"):
            result = float(FUNCTIONS[predicate](*(np.float64(values[x]) for x in inputs)))
        if not math.isfinite(result):
            raise ArithmeticError
        return Fraction(repr(result))

    def power(values: list[Any]) -> Fraction:
        base, exponent = (values[x] for x in inputs)
        is_whole = exponent.denominator == 1 and abs(exponent) < 100
        return Fraction(base**exponent) if is_whole else approximate(values)

    return exact if predicate in _EXACT else power if predicate == "float_pow" else approximate


def of_sum(parts: list[tuple[Fraction, int]], constant: Fraction) -> Recipe:
    return lambda values: sum((a * values[x] for a, x in parts if values[x]), constant)
