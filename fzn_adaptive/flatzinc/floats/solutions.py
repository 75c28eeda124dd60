"""From a solution of the integer model back to one of the model as it was read."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fzn_adaptive.flatzinc.floats.expressions import Ratio
from fzn_adaptive.flatzinc.floats.forms import ZERO, Form, intended
from fzn_adaptive.flatzinc.model import OUTPUT, Integers, Model

if TYPE_CHECKING:
    from fzn_adaptive.engine.continuous_binding import Settlement
    from fzn_adaptive.flatzinc.floats.definitions import Definitions
    from fzn_adaptive.flatzinc.floats.program import Layout

OBJECTIVE_LIMIT = 2**60  # as in csrc/engine/continuous/propagator.h
_RESOLUTION = 5e-7  # the linear program has the other half of the tolerance


class Objective(NamedTuple):
    """The float `source` is offset + unit * term. Values within the resolution may look alike."""

    source: int
    term: int
    unit: Fraction
    offset: Fraction
    resolution: float

    def value(self, steps: int) -> float:
        return float(self.offset + self.unit * steps)

    def resolves(self, steps: int) -> bool:
        """Whether an optimum of the term at this value is one of the float, within tolerance."""
        return self.resolution <= _RESOLUTION * max(abs(self.value(steps)), 1)


class Floats:
    """What the integer model has to know of the model that it stands for."""

    def __init__(
        self,
        source: Model,
        definitions: Definitions,
        objectives: list[Objective],
        grid: list[Form],
        layout: Layout | None,
    ) -> None:
        self.source = source
        self.program = layout.program if layout else None
        self.objectives: dict[int | None, Objective] = {each.term: each for each in objectives}
        self._known = definitions.expressions.known
        self._recipes = definitions.recipes
        self._grid = grid
        self._columns = layout.columns if layout else []
        self._restored: tuple[Integers, Integers] | None = None
        self._settled: tuple[list[int], Settlement] | None = None
        shown = (value for x, value in self._known.items() if source.flags[x] & OUTPUT)
        forms = (f for value in shown for f in (value if isinstance(value, Ratio) else [value]))
        # Then its solutions cannot all be listed.
        self.shows_continuous = any(form.is_continuous for form in forms)

    def restore(self, values: Integers) -> Integers:
        """A value for each term of the source, with floats as their bits."""
        if (last := self._restored) and last[0] is values:
            return last[1]
        numbers: list[Any] = values.tolist()
        integers, columns = numbers.copy(), self._continuous_values(values)

        def evaluate(form: Form | Ratio) -> Fraction:
            if isinstance(form, Ratio):
                return evaluate(form.dividend) / evaluate(form.divisor)
            parts = (a * (integers[x] if x >= 0 else columns[~x]) for x, a in form.terms.items())
            return sum(parts, form.constant)

        for term, recipe in self._recipes.items():
            try:
                numbers[term] = recipe(numbers) if recipe else evaluate(self._known[term])
            except ArithmeticError:
                numbers[term] = evaluate(self._known[term])
        restored = values[: len(self.source.kind)].copy()
        variables = [x for x in self._recipes if self.source.lower[x] != self.source.upper[x]]
        floats = list(self._recipes)
        restored[floats] = self.source.lower[floats]
        restored.view(np.float64)[variables] = [float(numbers[x]) for x in variables]
        self._restored = values, restored
        return restored

    def settle(self, values: Integers) -> Settlement:
        assert self.program
        links = values[self.program.links].tolist()
        last = self._settled
        if not last or last[0] != links:
            last = self._settled = links, self.program.settle(links)
        return last[1]

    def _continuous_values(self, values: Integers) -> list[Fraction]:
        if not self.program:
            return [sum((a * int(values[x]) for x, a in f.terms.items()), ZERO) for f in self._grid]
        point = self.settle(values).values
        found = [point[a] - (0 if b is None else point[b]) for a, b in self._columns]
        if self.program.has_strict_rows:  # tidying could close their margins
            return [Fraction(repr(x)) for x in found]
        return [intended(x)[0] if abs(x) > 1e-13 else ZERO for x in found]
