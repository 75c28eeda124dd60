"""What every predicate means, in the most naive Python.

Arguments are ints, bools, frozensets and lists of those.
"""

import operator
from itertools import compress

from support.global_semantics import GLOBAL_SEMANTICS


def _dot(coefficients, values):
    return sum(a * x for a, x in zip(coefficients, values, strict=True))


def _truncated(x, y):
    return abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)


def _power(x, y, z):
    if abs(y) > 200:  # x^y is then beyond 64 bits, or depends on the parity of y alone
        y = (200 + y % 2) * (1 if y > 0 else -1)
    return x**y == z if y >= 0 else x != 0 and _truncated(1, x**-y) == z


def _element(index, array, result):
    return 1 <= index <= len(array) and array[index - 1] == result


def _reified(relation):
    return lambda *args: relation(*args[:-1]) == args[-1]


def _implied(relation):
    return lambda *args: not args[-1] or relation(*args[:-1])


_REIFIABLE = {
    "int_eq": operator.eq,
    "int_ne": operator.ne,
    "int_le": operator.le,
    "int_lt": operator.lt,
    "int_lin_eq": lambda a, x, c: _dot(a, x) == c,
    "int_lin_ne": lambda a, x, c: _dot(a, x) != c,
    "int_lin_le": lambda a, x, c: _dot(a, x) <= c,
    "bool_eq": operator.eq,
    "bool_le": operator.le,
    "bool_lt": operator.lt,
    "bool_clause": lambda positive, negative: any(positive) or not all(negative),
    "set_in": lambda x, s: x in s,
    "set_eq": operator.eq,
    "set_ne": operator.ne,
    "set_subset": operator.le,
    "set_superset": operator.ge,
    "set_le": lambda s, t: sorted(s) <= sorted(t),
    "set_lt": lambda s, t: sorted(s) < sorted(t),
}

# These carry their truth value as a last argument without being called `_reif`.
_CONNECTIVES = {
    "bool_and": lambda a, b: bool(a and b),
    "bool_or": lambda a, b: bool(a or b),
    "bool_xor": operator.ne,
    "array_bool_and": all,
    "array_bool_or": any,
}

SEMANTICS = {
    **_REIFIABLE,
    **{f"{name}_reif": _reified(relation) for name, relation in _REIFIABLE.items()},
    **{name: _reified(relation) for name, relation in _CONNECTIVES.items()},
    **{f"{name}_imp": _implied(relation) for name, relation in (_REIFIABLE | _CONNECTIVES).items()},
    "int_abs": lambda x, y: abs(x) == y,
    "int_plus": lambda x, y, z: x + y == z,
    "int_times": lambda x, y, z: x * y == z,
    "int_div": lambda x, y, z: y != 0 and _truncated(x, y) == z,
    "int_mod": lambda x, y, z: y != 0 and x - y * _truncated(x, y) == z,
    "int_pow": _power,
    "int_pow_fixed": _power,
    "int_min": lambda x, y, z: min(x, y) == z,
    "int_max": lambda x, y, z: max(x, y) == z,
    "array_int_minimum": lambda m, xs: bool(xs) and min(xs) == m,
    "array_int_maximum": lambda m, xs: bool(xs) and max(xs) == m,
    "array_int_element": _element,
    "array_var_int_element": _element,
    "bool2int": operator.eq,
    "bool_not": operator.ne,
    "bool_lin_eq": lambda a, x, c: _dot(a, x) == c,
    "bool_lin_le": lambda a, x, c: _dot(a, x) <= c,
    "array_bool_xor": lambda xs: sum(xs) % 2 == 1,
    "array_bool_element": _element,
    "array_var_bool_element": _element,
    "set_card": lambda s, n: len(s) == n,
    "set_union": lambda s, t, r: s | t == r,
    "set_intersect": lambda s, t, r: s & t == r,
    "set_diff": lambda s, t, r: s - t == r,
    "set_symdiff": lambda s, t, r: s ^ t == r,
    "array_set_element": _element,
    "array_var_set_element": _element,
    "adaptive_elements": lambda xs, present, s: set(compress(xs, present)) == s,
    "adaptive_set_extreme": lambda s, top, other, m: (max if top else min)(s, default=other) == m,
}
SEMANTICS |= GLOBAL_SEMANTICS
SEMANTICS |= {f"{name}_imp": _implied(relation) for name, relation in GLOBAL_SEMANTICS.items()}
