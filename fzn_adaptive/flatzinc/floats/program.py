"""The rows on continuous variables as the engine takes them, with a relaxation for the search."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from fzn_adaptive.engine.continuous_binding import MixedProgram, MixedRow
from fzn_adaptive.flatzinc.floats.continuous import Row
from fzn_adaptive.flatzinc.floats.forms import ONE, Form
from fzn_adaptive.flatzinc.floats.writer import TRUE, Writer
from fzn_adaptive.flatzinc.model import Model

_LARGEST_SWITCH = 1e6  # a larger "big M", per unit of the row's coefficients, only adds errors
_FAR = 1e6
_BOUNDING_ROUNDS = 3


class Layout(NamedTuple):
    """A continuous variable is its column, less a second one if it is open on both sides."""

    program: MixedProgram
    columns: list[tuple[int, int | None]]


class ProgramBuilder:
    """Until they are laid out, columns are named as in forms, and integers are not scaled."""

    def __init__(self, writer: Writer, rows: list[Row], cost: Form | None) -> None:
        self._writer = writer
        self._rows = rows
        self._cost = cost or Form({})
        self._same: dict[int, tuple[int, bool]] = {}  # another Boolean, and whether it is negated
        self._bounds: dict[int, tuple[float, float]] = {}

    def build(self, model: Model) -> Layout:
        """The integer model adds its own linear constraints to the relaxation."""
        self._find_equal_booleans(model)
        rows = [self._row(row) for row in self._rows]
        costs, _ = self._entries(self._cost)
        links = self._links(rows, costs if self._cost.is_continuous else {})
        others = list(self._integer_rows(model, {*links, *costs})) if links else []
        extras = {x for entries in (costs, *(row.entries for row in others)) for x in entries}
        integers = links + sorted(x for x in extras - set(links) if x >= 0)
        self._find_bounds(rows, integers)
        relaxed = [part for row in rows for part in self._relaxed(row)] if links else []
        return self._lay_out(rows, relaxed + others, integers, len(links))

    def build_relaxation(self) -> MixedProgram:
        """In which nothing is an integer."""
        rows = [self._row(row) for row in self._rows]
        self._find_bounds(rows, self._links(rows, self._entries(self._cost)[0]))
        relaxed = [part for row in rows for part in self._relaxed(row) if not part.condition]
        return self._lay_out(relaxed, [], [], 0).program

    @staticmethod
    def _links(rows: list[MixedRow], costs: dict[int, float]) -> list[int]:
        conditions = [abs(row.condition) - 1 for row in rows if row.condition]
        mentioned = {*costs, *conditions, *(x for row in rows for x in row.entries)}
        return sorted(x for x in mentioned if x >= 0)

    def _find_bounds(self, rows: list[MixedRow], integers: list[int]) -> None:
        w = self._writer
        self._bounds = {x: (w.lower[x], w.upper[x]) for x in integers}
        self._bounds |= {~k: bounds for k, bounds in enumerate(w.column_bounds)}
        self._derive_bounds(rows)

    def _lay_out(
        self, rows: list[MixedRow], relaxed: list[MixedRow], integers: list[int], link_count: int
    ) -> Layout:
        costs, offset = self._entries(self._cost)
        steps = self._steps(rows, costs if self._cost.is_continuous else {}, integers)
        continuous = [x for x in self._bounds if x not in steps]
        bounds = [tuple(b * steps[x] for b in self._bounds[x]) for x in integers]
        places: dict[int, tuple[int, int | None]] = {x: (i, None) for i, x in enumerate(integers)}
        for x in continuous:
            # The simplex keeps a variable on a bound, which for a free one would be far away.
            lower, upper = self._bounds[x]
            is_free = lower < -_FAR and upper > _FAR
            places[x] = len(bounds), len(bounds) + 1 if is_free else None
            bounds += [(0, upper), (0, -lower)] if is_free else [(lower, upper)]

        def placed(entries: dict[int, float]) -> dict[int, float]:
            found = {}
            for x, a in entries.items():
                column, negative = places[x]
                found[column] = a / steps.get(x, 1)
                if negative is not None:
                    found[negative] = -a
            return found

        def placed_row(row: MixedRow) -> MixedRow:
            link = places[abs(row.condition) - 1][0] + 1 if row.condition else 0
            return row._replace(
                entries=placed(row.entries), condition=link if row.condition > 0 else -link
            )

        sides = [abs(x) for row in rows for x in (row.lower, row.upper) if math.isfinite(x)]
        program = MixedProgram(
            terms=integers,
            link_count=link_count,
            steps=[steps[x] for x in integers],
            bounds=[*bounds, (1, 1)],  # the last column carries the cost's constant
            costs=placed(costs) | {len(bounds): offset},
            box=min(max(1e3 * max(sides, default=0), 1e7), 1e12),
            rows=list(map(placed_row, rows)),
            relaxed_rows=list(map(placed_row, relaxed)),
            defines_objective=self._cost.is_continuous,
        )
        return Layout(program, [places[~k] for k in range(len(self._writer.column_bounds))])

    def _find_equal_booleans(self, model: Model) -> None:
        """One column has to stand for a Boolean, its negation and their integers."""
        for predicate, negated in (("bool_not", True), ("bool2int", False)):
            group = model.groups.get(predicate)
            for a, b in group.args[:, :, 0].tolist() if group else []:
                (a, a_negated), (b, b_negated) = self._root(a), self._root(b)
                if a != b and all(self._writer.bounds(Form({x: ONE})) == (0, 1) for x in (a, b)):
                    self._same[b] = a, negated ^ a_negated ^ b_negated

    def _root(self, term: int) -> tuple[int, bool]:
        is_negated = False
        while term in self._same:
            term, negated = self._same[term]
            is_negated ^= negated
        return term, is_negated

    def _entries(self, form: Form) -> tuple[dict[int, float], float]:
        terms: dict[int, Fraction] = {}
        constant = form.constant
        for variable, a in form.terms.items():
            x, is_negated = self._root(variable)
            if is_negated:
                constant, a = constant + a, -a
            terms[x] = terms[x] + a if x in terms else a
        return {x: float(a) for x, a in terms.items() if a}, float(constant)

    def _row(self, row: Row) -> MixedRow:
        entries, constant = self._entries(row.form)
        is_strict, error = row.relation == "lt", row.form.error
        lower = -constant - error if row.relation == "eq" else -math.inf
        term, is_negated = self._root(row.condition)
        condition = 0 if row.condition == TRUE else -term - 1 if is_negated else term + 1
        return MixedRow(entries, lower, -constant + error * (not is_strict), condition, is_strict)

    def _integer_rows(self, model: Model, wanted: set[int]) -> Iterator[MixedRow]:
        """The sums and clauses that have a wanted variable."""
        pool, lower, upper = model.pool.tolist(), model.lower.tolist(), model.upper.tolist()

        def array(argument: list[int]) -> list[int]:
            return list(pool[argument[0] : argument[0] + argument[1]])

        def sums() -> Iterator[tuple[list[tuple[int, int]], int, bool]]:
            for predicate, group in model.groups.items():
                if predicate in ("int_lin_le", "int_lin_eq"):
                    for weights, terms, (side, _) in group.args.tolist():
                        pairs = zip((lower[a] for a in array(weights)), array(terms), strict=True)
                        yield list(pairs), lower[side], predicate == "int_lin_eq"
                elif predicate in ("int_le", "int_eq"):
                    for (a, _), (b, _) in group.args.tolist():
                        yield [(1, a), (-1, b)], 0, predicate == "int_eq"
                elif predicate == "bool_clause":
                    for yes, no in group.args.tolist():
                        yield (
                            [(-1, x) for x in array(yes)] + [(1, x) for x in array(no)],
                            no[1] - 1,
                            False,
                        )
                elif predicate == "array_bool_or":
                    for items, (result, _) in group.args.tolist():
                        yield [(1, result), *((-1, x) for x in array(items))], 0, False

        for pairs, side, is_equation in sums():
            if not any(self._root(x)[0] in wanted for _, x in pairs):
                continue
            weights: dict[int, int] = {}
            for a, term in pairs:
                x, is_negated = self._root(term)
                side -= a * (lower[term] if lower[term] == upper[term] else is_negated)
                if lower[term] != upper[term]:
                    weights[x] = weights.get(x, 0) + (-a if is_negated else a)
            if max(map(abs, [side, *weights.values()])) < 2**40:
                entries = {x: float(a) for x, a in weights.items() if a}
                yield MixedRow(entries, side if is_equation else -math.inf, side)

    def _reach(self, entries: dict[int, float], sign: int) -> list[float]:
        """The greatest value of each term, after it is multiplied by the sign."""
        return [sign * a * self._bounds[x][sign * a > 0] for x, a in entries.items()]

    def _derive_bounds(self, rows: list[MixedRow]) -> None:
        """Only in place of none, and loosely, so that no solution ever lies on one."""
        for _ in range(_BOUNDING_ROUNDS):
            open_ones = {
                x for x, (lo, hi) in self._bounds.items() if x < 0 and hi - lo > 1e3 * _FAR
            }
            for row in rows:
                if row.condition or open_ones.isdisjoint(row.entries):
                    continue
                for sign, side in ((1, row.lower), (-1, -row.upper)):
                    if math.isfinite(side):
                        self._derive_from(row.entries, sign, side, open_ones)

    def _derive_from(
        self, entries: dict[int, float], sign: int, side: float, wanted: set[int]
    ) -> None:
        """From sign * entries >= side."""
        reach = self._reach(entries, sign)
        finite = [x for x in reach if x < math.inf]
        total, mass = math.fsum(finite), abs(side) + sum(map(abs, finite))
        for (x, a), own in zip(entries.items(), reach, strict=True):
            if x not in wanted or len(reach) - len(finite) > (own == math.inf):
                continue
            needed = side - (total if own == math.inf else total - own)
            bound = (needed - 1e-3 * abs(needed) - 1e-9 * mass - 1e-3 * abs(a)) / (sign * a)
            lower, upper = self._bounds[x]
            if sign * a > 0 and lower < -_FAR:
                self._bounds[x] = min(max(lower, bound), upper), upper
            elif sign * a < 0 and upper > _FAR:
                self._bounds[x] = lower, max(min(upper, bound), lower)

    def _relaxed(self, row: MixedRow) -> Iterator[MixedRow]:
        """Where a moderate coefficient on its condition can switch it off, that takes its place."""
        if not row.condition:
            yield row
            return
        link = abs(row.condition) - 1
        largest = max(abs(a) for x, a in row.entries.items() if x < 0)
        for sign, side in ((1, row.upper), (-1, -row.lower)):
            if side == math.inf:
                continue
            entries = {x: sign * a for x, a in row.entries.items()}
            reach = self._reach(entries, 1)
            switch = sum(reach) - side
            if not switch <= _LARGEST_SWITCH * largest:
                yield row._replace(entries=entries, lower=-math.inf, upper=side)
            elif switch > 0:
                entries[link] = entries.get(link, 0) + math.copysign(switch, row.condition)
                entries = {x: a for x, a in entries.items() if a}
                yield MixedRow(entries, -math.inf, side + switch * (row.condition > 0))

    def _steps(
        self, rows: list[MixedRow], costs: dict[int, float], integers: list[int]
    ) -> dict[int, float]:
        """An integer that counts tiny units is scaled, or the simplex would not notice it."""
        largest: dict[int, float] = {}
        for entries in (costs, *(row.entries for row in rows)):
            for x, a in entries.items():
                largest[x] = max(largest.get(x, 0), abs(a))
        is_tiny = {
            x
            for x, a in largest.items()
            if a < 1 / _FAR and self._bounds[x][1] - self._bounds[x][0] > 1
        }
        return {x: 2.0 ** math.frexp(largest[x])[1] if x in is_tiny else 1.0 for x in integers}
