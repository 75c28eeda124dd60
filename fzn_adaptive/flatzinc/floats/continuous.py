"""Constraints on continuous variables, as linear rows that may each depend on a Boolean."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from fzn_adaptive.flatzinc.floats.forms import ONE, Form, Unsupported, intended, weighted_sum
from fzn_adaptive.flatzinc.floats.sums import (
    ALWAYS,
    Control,
    Relation,
    as_integer,
    compare,
    exact_span,
)
from fzn_adaptive.flatzinc.floats.tables import Tables
from fzn_adaptive.flatzinc.floats.writer import FALSE, TRUE, Writer

_FEW_VALUES, _MOST_VALUES, _MOST_STEPS = 32, 2000, 2**24


class Row(NamedTuple):
    """If the condition is true, the form is at most zero, below it, or equal to it."""

    form: Form
    relation: Relation
    condition: int
    line: int


class Continuous:
    def __init__(self, writer: Writer, tables: Tables) -> None:
        self.rows: list[Row] = []
        self._writer = writer
        self._tables = tables
        self._maxima: list[tuple[Form, Sequence[Form], int]] = []  # with their lines
        self._pressed_up: set[int] = set()  # the variables that some row bounds from below
        self._digits: dict[int, list[int]] = {}

    def variable(self, lower: float, upper: float) -> Form:
        columns = self._writer.column_bounds
        if lower > upper or lower == math.inf or upper == -math.inf:
            self._writer.clause([])
            lower = upper = 0
        columns.append((lower, upper))
        return Form({~(len(columns) - 1): ONE})

    def result(self, lower: float, upper: float) -> Form:
        """A variable whose bounds follow from its rows."""
        self._writer.implied_bounds.add(len(self._writer.column_bounds))
        return self.variable(lower, upper)

    def compare(self, form: Form, relation: Relation, control: Control = ALWAYS) -> None:
        """Any form, with zero."""
        w = self._writer
        if not form.is_continuous:
            return compare(w, form, relation, control)
        if control.is_reified:
            opposites: dict[Relation, Relation] = {"le": "lt", "lt": "le", "eq": "ne", "ne": "eq"}
            self.compare(form.times(-1), opposites[relation], Control(w.negation(control.term)))
        if control.term == FALSE or (relation == "le" and w.bounds(form)[1] <= 0):
            return None
        if relation != "ne":
            return self._add_row(form, relation, control.term)
        sides = w.boolean(), w.boolean()
        self._choose_one(sides, control.term)
        self.compare(form, "lt", Control(sides[0]))
        return self.compare(form.times(-1), "lt", Control(sides[1]))

    def maximum(self, forms: Sequence[Form], least: float = -math.inf) -> Form:
        w = self._writer
        bounds = [w.bounds(form) for form in forms]
        result = self.result(max(least, *(low for low, _ in bounds)), max(x for _, x in bounds))
        for form in forms:
            self._add_row(form.minus(result), "le", TRUE)  # even if its bounds say as much
        self._pressed_up.difference_update(result.terms)
        self._maxima.append((result, forms, w.line))
        return result

    def cap_maxima(self, cost: Form | None) -> None:
        """Last of all. A maximum that would gain nothing by being larger needs no Booleans."""
        w = self._writer
        self._pressed_up.update(x for x, a in (cost.terms if cost else {}).items() if a < 0)
        for result, forms, line in reversed(self._maxima):
            if self._pressed_up.isdisjoint(result.terms):
                continue
            w.line, choices = line, [w.boolean() for _ in forms]
            self._choose_one(choices, TRUE)
            for form, choice in zip(forms, choices, strict=True):
                self._add_row(result.minus(form), "le", choice)

    def element(self, index: int, forms: Sequence[Form]) -> Form:
        w = self._writer
        places = [i for i in range(1, len(forms) + 1) if w.lower[index] <= i <= w.upper[index]]
        bounds = [w.bounds(forms[i - 1]) for i in places] or [(0, 0)]
        result = self.result(min(low for low, _ in bounds), max(high for _, high in bounds))
        choices = [w.equality(index, i) for i in places]
        w.clause(choices)
        for i, choice in zip(places, choices, strict=True):
            self.compare(result.minus(forms[i - 1]), "eq", Control(choice))
        return result

    def product(self, factor: Form, form: Form) -> Form:
        """Of a factor that follows from integers: digit by digit, or else value by value."""
        w = self._writer
        size, steps = self._tables.size([factor]), exact_span(w, factor)
        if size <= (_MOST_VALUES if steps > _MOST_STEPS else _FEW_VALUES) and steps > 2 * size:
            index, (values,), _ = self._tables.spell_out([factor])
            return self.element(index, [form.times(intended(x)[0]) for x in values.tolist()])
        if steps > _MOST_STEPS:
            raise Unsupported(
                "a continuous variable is multiplied by one with too many values; "
                "give that narrower bounds"
            )
        term, unit, _ = as_integer(w, factor)
        parts: list[tuple[Fraction | int, Form]] = [(int(w.lower[term]), form)]
        parts += [(2**i, self._switched(form, on)) for i, on in enumerate(self._binary(term))]
        return weighted_sum(parts).times(unit)

    def _add_row(self, form: Form, relation: Relation, condition: int) -> None:
        self._pressed_up.update(x for x, a in form.terms.items() if a < 0 or relation == "eq")
        self.rows.append(Row(form, relation, condition, self._writer.line))

    def _binary(self, term: int) -> list[int]:
        """The digits of how far it is above its lower bound."""
        w = self._writer
        if term not in self._digits:
            lower = int(w.lower[term])
            count = max(int(w.upper[term]) - lower, 0).bit_length()
            digits = self._digits[term] = [w.boolean() for _ in range(count)]
            weights = {w.as_integer(digit): ONE * 2**i for i, digit in enumerate(digits)}
            compare(w, Form(weights | {term: -ONE}).plus(lower), "eq")
        return self._digits[term]

    def _switched(self, form: Form, on: int) -> Form:
        """The form if the Boolean is true, and otherwise zero."""
        lower, upper = self._writer.bounds(form)
        result = self.result(min(lower, 0), max(upper, 0))
        self.compare(result.minus(form), "eq", Control(on))
        self.compare(result, "eq", Control(self._writer.negation(on)))
        if lower >= 0 or upper <= 0:  # it lies between the two, whatever the Boolean
            self.compare(result.minus(form).times(1 if lower >= 0 else -1), "le")
        return result

    def _choose_one(self, choices: Sequence[int], condition: int) -> None:
        """Just one if the condition holds, and otherwise none, so that no case is met twice."""
        w = self._writer
        count = Form({w.as_integer(choice): ONE for choice in choices})
        needed = Form({}, ONE) if condition == TRUE else Form({w.as_integer(condition): ONE})
        compare(w, count.minus(needed), "eq")
