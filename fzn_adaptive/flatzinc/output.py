"""Solutions as the text that MiniZinc reads back, or as Python values."""

from collections.abc import Iterator

from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.flatzinc.model import BOOL, LISTED, REAL, SET, Integers, Model

_MOST_SET_ELEMENTS = 10_000_000


class SolutionFormatter:
    """Formats the solutions of one model, for one thread."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._format = (model.floats.source if model.floats else model).native.formatter()

    def format(self, values: Integers) -> str:
        """One line per output, each with its newline. The `----------` line is not included."""
        return self._format(self._model.as_read(values)[1])


def check_python_size(model: Model) -> None:
    """A constant set is a few ranges in the model, but Python's sets hold every element."""
    elements = 0
    for output in model.outputs:
        terms = output.terms
        for term in terms[(model.kind[terms] == SET) & (model.members[terms] < 0)].tolist():
            ranges = model.set_ranges(model.domain[term]).tolist()
            elements += sum(high - low + 1 for low, high in ranges)
        if elements > _MOST_SET_ELEMENTS:
            raise InputError(
                f"{printable(output.name)} takes the constant sets of the output beyond "
                f"{_MOST_SET_ELEMENTS:,} elements, too many for Python sets; use the command line"
            )


def python_values(model: Model, values: Integers) -> dict[str, object]:
    """By name: an int, a bool, a float or a set, or for an array nested lists of those."""
    model, values = model.as_read(values)

    def scalar(term: int) -> object:
        if model.kind[term] == REAL:
            return float(values.view(float)[term])
        if model.kind[term] != SET:
            return bool(values[term]) if model.kind[term] == BOOL else int(values[term])
        first = model.members[term]
        if model.flags[term] & LISTED:
            return set(values[first + 1 : first + 1 + values[first]].tolist())
        ranges = model.set_ranges(model.domain[term]).tolist()
        universe = (value for low, high in ranges for value in range(low, high + 1))
        return {value for i, value in enumerate(universe) if first < 0 or values[first + i]}

    def nested(items: Iterator[object], index_sets: tuple[tuple[int, int], ...]) -> object:
        if not index_sets:
            return next(items)
        low, high = index_sets[0]
        return [nested(items, index_sets[1:]) for _ in range(low, high + 1)]

    return {
        output.name: nested(map(scalar, output.terms.tolist()), output.index_sets)
        for output in model.outputs
    }
