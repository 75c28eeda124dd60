"""Continuous variables that lose nothing by being whole multiples of one unit.

If every row bounds one of them or the difference of two, as in a schedule, the rows are totally
unimodular: whatever the integers are, each vertex lies on the grid of the rows' other numbers
(Hoffman and Kruskal, 1956). So the grid has a solution if there is one, and an optimal one.
"""

import math
from fractions import Fraction

from fzn_adaptive.flatzinc.floats.continuous import Row
from fzn_adaptive.flatzinc.floats.forms import Form, common_unit, intended, weighted_sum
from fzn_adaptive.flatzinc.floats.sums import Control, compare, in_units
from fzn_adaptive.flatzinc.floats.writer import Writer

_MOST_STEPS = 2**40


def place_on_grid(w: Writer, rows: list[Row], cost: Form | None) -> list[Form] | None:
    """If that is exact: posts the rows over new integers, and returns each variable's form."""
    unit = _unit(w, rows)
    if unit is None or (cost and w.bounds(cost)[0] == -math.inf):
        return None

    forms = []
    for bounds in w.column_bounds:
        lower, upper = (x if math.isinf(x) else round(intended(x)[0] / unit) for x in bounds)
        forms.append(in_units(w.integer(lower, upper, ""), unit))
    for row in rows:
        w.line = row.line
        compare(w, substituted(row.form, forms), row.relation, Control(row.condition))
    return forms


def substituted(form: Form, columns: list[Form]) -> Form:
    rest = Form({x: a for x, a in form.terms.items() if x >= 0}, form.constant, form.error)
    return weighted_sum([(1, rest), *((a, columns[~x]) for x, a in form.terms.items() if x < 0)])


def _unit(w: Writer, rows: list[Row]) -> Fraction | None:
    given = (pair for k, pair in enumerate(w.column_bounds) if k not in w.implied_bounds)
    bounds = {x for pair in given for x in pair if math.isfinite(x)}
    numbers = {intended(x)[0] for x in bounds}
    for form, relation, _, _ in rows:
        first, *others = (a for x, a in form.terms.items() if x < 0)
        if relation == "lt" or form.error or others not in ([], [-first]):
            return None
        numbers.update(a / first for x, a in form.terms.items() if x >= 0)
        numbers.add(form.constant / first)
    unit = common_unit(numbers)
    return unit if max(map(abs, numbers), default=0) <= unit * _MOST_STEPS else None
