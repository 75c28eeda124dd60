"""The predicates that the reader accepts, and their parameters, as csrc/translate lists them."""

from functools import cache
from typing import NamedTuple

from fzn_adaptive.engine.model_binding import predicate_lines
from fzn_adaptive.flatzinc.directives import is_directive
from fzn_adaptive.flatzinc.model import BOOL, INT, REAL, SET


class Parameter(NamedTuple):
    kind: int
    is_variable: bool
    is_array: bool
    length_class: int  # 0 if the length is free


@cache
def _parameter(text: str) -> Parameter:
    element, bracket, letter = text.removesuffix("]").partition("[")
    kind = {"bool": BOOL, "int": INT, "set": SET, "float": REAL}[element.removeprefix("var ")]
    return Parameter(kind, element.startswith("var "), bool(bracket), ord(letter) if letter else 0)


_LINES = predicate_lines()

PREDICATES: dict[str, tuple[Parameter, ...]] = {
    name: tuple(map(_parameter, text.split(", ")))
    for name, text in (line.split(": ") for line in _LINES if ": " in line)
}
# Those that are constraints.
SIGNATURES = {name: each for name, each in PREDICATES.items() if not is_directive(name)}

_TWO, _SUM = "var float, var float", "float[n], var float[n], float"
_UNARY = "abs sqrt exp ln log2 log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
_FLOAT_PARAMETERS = {
    "int2float": "var int, var float",
    "array_float_element": "var int, float[], var float",
    "array_var_float_element": "var int, var float[], var float",
    "array_float_maximum": "var float, var float[]",
    "array_float_minimum": "var float, var float[]",
    **{f"float_{name}": _TWO for name in _UNARY.split()},
    **{
        f"float_{name}": f"{_TWO}, var float"
        for name in ("plus", "times", "div", "pow", "min", "max")
    },
    **{
        f"{stem}_{relation}{suffix}": f"{sides}, var bool" if suffix else sides
        for stem, sides in (("float", _TWO), ("float_lin", _SUM))
        for relation in ("eq", "ne", "le", "lt")
        for suffix in ("", "_reif", "_imp")
    },
}

# These never reach csrc/translate: `floats` replaces them.
FLOAT_SIGNATURES: dict[str, tuple[Parameter, ...]] = {
    name: tuple(map(_parameter, text.split(", "))) for name, text in _FLOAT_PARAMETERS.items()
}

# A call of the name on the left that has the arity of the predicate on the right is one of those.
OVERLOADS = dict(line.split(" = ") for line in _LINES if " = " in line)
