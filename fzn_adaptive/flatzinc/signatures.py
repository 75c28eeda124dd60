"""The predicates that the reader accepts, and their parameters.

A parameter is `bool`, `int` or `set`, after `var` if it may be a variable, and before `[]` if it is
an array. Arrays with the same letter in their brackets must be equally long.
"""

from functools import cache
from typing import NamedTuple

from fzn_adaptive.flatzinc.model import BOOL, INT, SET

# Each of these also has a `_reif` and an `_imp` form, with one more Boolean at the end.
_REIFIABLE = {
    "int_eq": "var int, var int",
    "int_ne": "var int, var int",
    "int_le": "var int, var int",
    "int_lt": "var int, var int",
    "int_lin_eq": "int[n], var int[n], int",
    "int_lin_ne": "int[n], var int[n], int",
    "int_lin_le": "int[n], var int[n], int",
    "bool_eq": "var bool, var bool",
    "bool_le": "var bool, var bool",
    "bool_lt": "var bool, var bool",
    "bool_clause": "var bool[], var bool[]",
    "set_in": "var int, var set",
    "set_eq": "var set, var set",
    "set_ne": "var set, var set",
    "set_subset": "var set, var set",
    "set_superset": "var set, var set",
    "set_le": "var set, var set",
    "set_lt": "var set, var set",
}

_OTHERS = {
    "int_abs": "var int, var int",
    "int_plus": "var int, var int, var int",
    "int_times": "var int, var int, var int",
    "int_div": "var int, var int, var int",
    "int_mod": "var int, var int, var int",
    "int_pow": "var int, var int, var int",
    "int_pow_fixed": "var int, int, var int",
    "int_min": "var int, var int, var int",
    "int_max": "var int, var int, var int",
    "array_int_minimum": "var int, var int[]",
    "array_int_maximum": "var int, var int[]",
    "array_int_element": "var int, int[], var int",
    "array_var_int_element": "var int, var int[], var int",
    "bool2int": "var bool, var int",
    "bool_not": "var bool, var bool",
    "bool_and": "var bool, var bool, var bool",
    "bool_and_imp": "var bool, var bool, var bool",
    "bool_or": "var bool, var bool, var bool",
    "bool_or_imp": "var bool, var bool, var bool",
    "bool_xor": "var bool, var bool, var bool",
    "bool_xor_imp": "var bool, var bool, var bool",
    "bool_lin_eq": "int[n], var bool[n], var int",
    "bool_lin_le": "int[n], var bool[n], var int",
    "array_bool_and": "var bool[], var bool",
    "array_bool_and_imp": "var bool[], var bool",
    "array_bool_or": "var bool[], var bool",
    "array_bool_or_imp": "var bool[], var bool",
    "array_bool_xor": "var bool[]",
    "array_bool_element": "var int, bool[], var bool",
    "array_var_bool_element": "var int, var bool[], var bool",
    "set_card": "var set, var int",
    "set_union": "var set, var set, var set",
    "set_intersect": "var set, var set, var set",
    "set_diff": "var set, var set, var set",
    "set_symdiff": "var set, var set, var set",
    "array_set_element": "var int, set[], var set",
    "array_var_set_element": "var int, var set[], var set",
}

# What mznlib turns the global constraints into. FlatZinc arrays start at 1, so where an index set
# matters, an `int` after the array gives its first index.
_GLOBALS = {
    "adaptive_all_different": "var int[], set",
    "adaptive_inverse": "var int[], int, var int[], int",
    "adaptive_circuit": "var int[], int",
    "adaptive_subcircuit": "var int[], int",
    "adaptive_global_cardinality": "var int[], int[n], var int[n]",
    "adaptive_count": "var int[], var int, var int",
    "adaptive_nvalue": "var int[], var int",
    "adaptive_bin_packing": "var int[], int, var int[n], int[n]",
    "adaptive_table": "var int[], int[]",
    "adaptive_regular": "var int[], int, int[], int, set",
    "adaptive_element_2d": "var int, var int, int, var int[], var int",
    "adaptive_lex": "var int[], var int[], bool",
    "adaptive_value_precede_chain": "int[], var int[]",
    "adaptive_seq_precede_chain": "var int[]",
    "adaptive_arg_max": "var int[], int, var int",
    "adaptive_arg_min": "var int[], int, var int",
    "adaptive_cumulative": "var int[n], var int[n], var int[n], var bool[n], var int",
    "adaptive_disjunctive": "var int[n], var int[n], var bool[n], bool",
    "adaptive_diffn": "var int[n], var int[n], var int[n], var int[n], bool",
    "adaptive_indexicals": "int, var int[n], int[n], int[n], int[]",
}

# A call of the name on the left that has the arity of the predicate on the right is one of those.
OVERLOADS = {"bool_xor": "bool_not"}


class Parameter(NamedTuple):
    kind: int
    is_variable: bool
    is_array: bool
    length_class: int  # 0 if the length is free


@cache
def _parameter(text: str) -> Parameter:
    element, bracket, letter = text.removesuffix("]").partition("[")
    kind = {"bool": BOOL, "int": INT, "set": SET}[element.removeprefix("var ")]
    return Parameter(kind, element.startswith("var "), bool(bracket), ord(letter) if letter else 0)


_REIFIED = {
    name + suffix: f"{text}, var bool"
    for name, text in _REIFIABLE.items()
    for suffix in ("_reif", "_imp")
}

SIGNATURES: dict[str, tuple[Parameter, ...]] = {
    name: tuple(map(_parameter, text.split(", ")))
    for name, text in (_REIFIABLE | _REIFIED | _OTHERS | _GLOBALS).items()
}
