"""From the names of a model's outputs, and Python values, to terms and bounds."""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from math import prod
from typing import Any, NamedTuple

import numpy as np

from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.flatzinc.model import BOOL, INT, INT64_MAX, INT64_MIN, Model, Output

_ITEM = re.compile(r"(\w+)\[(-?\d{1,19}(?:,-?\d{1,19})*)\]")


class Wish(NamedTuple):
    """That a variable lies within bounds."""

    name: str
    term: int
    lower: int
    upper: int


class OutputNames:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._outputs = {output.name: output for output in model.outputs}
        terms = np.concatenate([np.empty(0, np.int32), *(out.terms for out in model.outputs)])
        self.terms = terms[np.isin(model.kind[terms], (BOOL, INT))]

    def wishes(self, given: Mapping[str, Any] | None, *, are_hints: bool) -> list[Wish]:
        """Hints may be a whole solution, so those for sets and floats are passed over."""
        if not isinstance(given, Mapping | None):
            raise InputError("assumptions and hints are dictionaries, such as {'x': 3}")
        wishes = []
        for key, values in (given or {}).items():
            for name, term, value in self._items(str(key), values):
                if self._model.kind[term] in (BOOL, INT):
                    wishes.append(Wish(name, term, *_bounds(name, value)))
                elif not are_hints:
                    raise InputError(f"{name}: only integers and Booleans can be assumed")
        return wishes

    def _items(self, key: str, values: Any) -> Iterator[tuple[str, int, Any]]:
        item = _ITEM.fullmatch(key.replace(" ", ""))
        name = item[1] if item else key
        if (output := self._outputs.get(name)) is None:
            near = "".join(
                f"; did you mean {n}?" for n in get_close_matches(name, self._outputs, 1)
            )
            raise InputError(f"the model has no output variable {printable(name)}{near}")
        indices = tuple(map(int, item[2].split(","))) if item else ()
        sets = output.index_sets
        if indices and not (
            len(indices) == len(sets)
            and all(low <= i <= high for i, (low, high) in zip(indices, sets, strict=True))
        ):
            shape = ", ".join(f"{low}..{high}" for low, high in sets)
            kind = f"is indexed by {shape}" if sets else "is not an array"
            raise InputError(f"there is no {printable(key)}: {name} {kind}")
        return _spread(output, indices, values)


def _spread(
    output: Output, indices: tuple[int, ...], values: Any
) -> Iterator[tuple[str, int, Any]]:
    """Through nested lists. None stands for no wish."""
    if values is None:
        return
    sizes = [high - low + 1 for low, high in output.index_sets]
    name = f"{output.name}[{','.join(map(str, indices))}]" if indices else output.name
    if len(indices) == len(sizes):
        offsets = (i - low for i, (low, _) in zip(indices, output.index_sets, strict=True))
        place = sum(offset * prod(sizes[axis + 1 :]) for axis, offset in enumerate(offsets))
        yield name, int(output.terms[place]), values
        return
    size = sizes[len(indices)]
    if not isinstance(values, Sequence | np.ndarray) or len(values) != size:
        raise InputError(f"{name} needs a list of {size} values")
    for index, value in enumerate(values, output.index_sets[len(indices)][0]):
        yield from _spread(output, (*indices, index), value)


def _bounds(name: str, value: Any) -> tuple[int, int]:
    if isinstance(value, range) and value.step == 1 and value:
        lower, upper = value.start, value.stop - 1
    elif isinstance(value, int | np.integer | np.bool_):
        lower = upper = int(value)
    else:
        shown = printable(repr(value))
        raise InputError(f"{name} takes an integer, a Boolean or a range of integers, not {shown}")
    if lower >= INT64_MAX or upper <= INT64_MIN + 1:
        raise InputError(f"{name}: the value does not fit in 64 bits")
    return max(lower, INT64_MIN), min(upper, INT64_MAX)
