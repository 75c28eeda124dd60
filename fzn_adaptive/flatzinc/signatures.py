"""The predicates that the reader accepts, and their parameters, as csrc/translate lists them."""

from functools import cache
from typing import NamedTuple

from fzn_adaptive.engine.model_binding import predicate_lines
from fzn_adaptive.flatzinc.directives import is_directive
from fzn_adaptive.flatzinc.model import BOOL, INT, SET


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


_LINES = predicate_lines()

PREDICATES: dict[str, tuple[Parameter, ...]] = {
    name: tuple(map(_parameter, text.split(", ")))
    for name, text in (line.split(": ") for line in _LINES if ": " in line)
}
# Those that are constraints.
SIGNATURES = {name: each for name, each in PREDICATES.items() if not is_directive(name)}

# A call of the name on the left that has the arity of the predicate on the right is one of those.
OVERLOADS = dict(line.split(" = ") for line in _LINES if " = " in line)
