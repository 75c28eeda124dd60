"""What each float term stands for, and the constraints on those."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from fzn_adaptive.flatzinc.floats import discrete
from fzn_adaptive.flatzinc.floats.calls import Function
from fzn_adaptive.flatzinc.floats.continuous import Continuous
from fzn_adaptive.flatzinc.floats.forms import (
    BOUND_DIGITS,
    ONE,
    RELATIVE_ERROR,
    Form,
    Unsupported,
    intended,
    weighted_sum,
    without_residues,
)
from fzn_adaptive.flatzinc.floats.recipes import FUNCTIONS
from fzn_adaptive.flatzinc.floats.sums import ALWAYS, TOO_WIDE, Control, Relation
from fzn_adaptive.flatzinc.floats.tables import Tables
from fzn_adaptive.flatzinc.floats.writer import Writer, name

NONLINEAR = (
    "this is not linear, and {} continuous; "
    "such a function is supported only of floats that follow from integers"
)
_MOST_FACTORS = 4
_A_HALF, _LARGEST_TABLE_OF_ROOTS = Form({}, ONE / 2), 2**17
# Shares of a comparison's own numbers: the most that its rounded data may be off by, and the most
# that its sides may be.
_WIDEST_BAND, _LARGEST_ERROR = 1e-9, 1e-7


class Ratio(NamedTuple):
    """With a positive divisor. To compare it with a constant, it need not be divided out."""

    dividend: Form
    divisor: Form


class Expressions:
    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self.tables = Tables(writer)
        self.continuous = Continuous(writer, self.tables)
        self.known: dict[int, Form | Ratio] = {}
        self._squares: dict[int, tuple[Form, Form]] = {}  # by integer: a rounded root, its square
        self._reals = (
            writer.model.lower.view(float).tolist(),
            writer.model.upper.view(float).tolist(),
        )

    def declared_bounds(self, term: int) -> tuple[float, float]:
        return self._reals[0][term], self._reals[1][term]

    def form(self, term: int) -> Form:
        found = self.known[term]
        if isinstance(found, Ratio):
            found = self.known[term] = self._quotient(found.dividend, found.divisor)
        return found

    def sum(self, weights: Sequence[float], terms: Sequence[int]) -> Form:
        return self._sum(weights, [self.form(x) for x in terms])

    def rounded(self, form: Form) -> Form:
        """One that has been multiplied by a rounded number."""
        if form.is_continuous:
            return form
        size = self.writer.magnitude(form)
        scale = max(map(abs, [form.constant, *form.terms.values()])) if size == math.inf else size
        return form.with_error(form.error + RELATIVE_ERROR * min(size, 1e4 * float(scale)))

    def compare(
        self, weights: Sequence[float], terms: Sequence[int], relation: Relation, control: Control
    ) -> None:
        self._compare(weights, [self.known[x] for x in terms], terms, relation, control)

    def impose_bounds(self, term: int) -> None:
        for sign, bound in zip((-1.0, 1.0), self.declared_bounds(term), strict=True):
            if sign * bound == -math.inf:
                self.writer.clause([])
            elif sign * bound < math.inf and not self._is_implied(term, sign, bound):
                sides = [self.known[term], constant(bound, BOUND_DIGITS)]
                self._compare([sign, -sign], sides, [term], "le", ALWAYS)

    def apply(self, call: Function) -> Form | Ratio:
        """All its inputs are known."""
        w, predicate = self.writer, call.predicate
        if predicate == "int2float":
            return w.form(call.terms[0])
        if predicate.endswith("_element"):
            return self._element(call.terms[0], [self.form(x) for x in call.terms[1:]])
        forms = [self.form(x) for x in call.terms]
        is_continuous = any(form.is_continuous for form in forms)
        if predicate == "float_times":
            return self._product(*forms)
        if predicate == "float_div":
            return self._division(*forms)
        if predicate == "float_abs":
            return self._absolute(forms[0])
        if predicate not in FUNCTIONS:
            return self._extreme(forms, 1 if "max" in predicate else -1)
        if predicate == "float_pow" and not forms[1].terms and not forms[1].error:
            count = forms[1].constant
            if count in range(2 if forms[0].error or is_continuous else _MOST_FACTORS + 1):
                return self._power(forms[0], int(count))
        if is_continuous:
            raise Unsupported(NONLINEAR.format("its argument is"))
        has_fixed_point = not forms[0].error and w.magnitude(forms[0]) < math.inf
        is_root = predicate == "float_sqrt" or (predicate == "float_pow" and forms[1] == _A_HALF)
        if is_root and has_fixed_point and self.tables.size(forms) > _LARGEST_TABLE_OF_ROOTS:
            root = discrete.square_root(w, forms[0])
            self._squares[next(iter(root.terms))] = root, forms[0]
            return root
        return self.tables.tabulate(FUNCTIONS[predicate], forms, self.declared_bounds(call.result))

    def _is_implied(self, term: int, sign: float, bound: float) -> bool:
        """The compiler adds up bounds in doubles, with an error that goes by the summands."""
        w, form = self.writer, self.known[term]
        if isinstance(form, Ratio) or (not form.is_continuous and intended(bound, BOUND_DIGITS)[1]):
            return False
        mass = abs(form.constant) + sum(w.magnitude(Form({x: a})) for x, a in form.terms.items())
        allowed = min(RELATIVE_ERROR * mass, _LARGEST_ERROR * max(abs(bound), 1))
        return sign * (w.bounds(form)[sign > 0] - bound) <= allowed

    def _sum(self, weights: Sequence[float], forms: Sequence[Form]) -> Form:
        numbers = [intended(weight) for weight in weights]
        parts = [(a, form) for (a, _), form in zip(numbers, forms, strict=True)]
        total = weighted_sum(parts)
        if any(form.is_continuous for form in forms):
            total = without_residues(total, parts)
        is_rounded = not all(exact for _, exact in numbers) or any(
            form.error and not form.terms for form in forms
        )
        if not is_rounded:
            return total
        if total.is_continuous:  # the linear program allows for the rounding of its numbers
            errors = (abs(a) * f.error for a, f in zip(weights, forms, strict=True) if f.terms)
            return total.with_error(sum(errors))
        span = sum(
            abs(a) * self.writer.magnitude(f) for a, f in zip(weights, forms, strict=True) if a
        )
        band = min(RELATIVE_ERROR * span, _WIDEST_BAND * _own_scale(weights, forms))
        return total.with_error(total.error + band)

    def _compare(
        self,
        weights: Sequence[float],
        sides: list[Form | Ratio],
        terms: Sequence[int],
        relation: Relation,
        control: Control,
    ) -> None:
        variables = [i for i, side in enumerate(sides) if isinstance(side, Ratio) or side.terms]
        if len(variables) == 1 and isinstance(ratio := sides[variables[0]], Ratio):
            forms = [
                ratio.dividend if isinstance(side, Ratio) else self._product(side, ratio.divisor)
                for side in sides
            ]
        elif (squared := self._squared(weights, sides)) is not None:
            forms, weights = [squared], [1.0]
        else:
            forms = [s if isinstance(s, Form) else self.form(terms[i]) for i, s in enumerate(sides)]
        total = self._sum(weights, forms)
        scale = max(_own_scale(weights, forms), 1)
        is_rough = total.error > _LARGEST_ERROR * scale
        if is_rough and not (relation == "le" and self.writer.bounds(total)[1] <= 0):
            size = max(map(self.writer.magnitude, forms))
            if total.error > _LARGEST_ERROR * 1e-3 * size * max(map(abs, weights)):
                raise Unsupported(TOO_WIDE)
        self.continuous.compare(total, relation, control)

    def _squared(self, weights: Sequence[float], sides: list[Form | Ratio]) -> Form | None:
        """For a rounded root against a constant or another: an exact form with the same sign."""
        if len(sides) != 2 or not self._squares:
            return None
        parts = []
        for weight, side in zip(weights, sides, strict=True):
            if isinstance(side, Ratio):
                return None
            root, square = self._squares.get(next(iter(side.terms), -1), (None, None))
            if square is not None and root == side:
                parts.append((weight * abs(weight), square))
            elif not side.terms:
                parts.append(
                    (
                        weight * abs(weight),
                        self._product(side, side).times(1 if side.constant >= 0 else -1),
                    )
                )
            else:
                return None
        if not any(form.terms for _, form in parts):
            return None
        return self._sum([a for a, _ in parts], [form for _, form in parts])

    def _element(self, index: int, forms: list[Form]) -> Form:
        w = self.writer
        w.post("set_in", name(index), f"1..{len(forms)}")
        if not forms:
            return Form({})
        if any(form.is_continuous for form in forms):
            return self.continuous.element(index, forms)
        if any(form.terms for form in forms):
            return discrete.element(w, index, forms)
        entries = [form.constant for form in forms]
        return self.tables.look_up(index, entries, max(form.error for form in forms))

    def _extreme(self, forms: list[Form], sign: int) -> Form:
        if not forms:
            self.writer.clause([])
            return Form({})
        if any(form.is_continuous for form in forms):
            return self.continuous.maximum([form.times(sign) for form in forms]).times(sign)
        return discrete.extreme(self.writer, forms, greatest=sign > 0)

    def _absolute(self, form: Form) -> Form:
        if not form.is_continuous:
            return discrete.absolute(self.writer, form)
        return self.continuous.maximum([form, form.times(-1)], least=0)

    def _product(self, a: Form, b: Form) -> Form:
        a, b = sorted((a, b), key=lambda form: (bool(form.terms), form.is_continuous))
        if not a.terms:
            scaled = b.times(a.constant)
            return self.rounded(scaled) if a.error else scaled
        if a.is_continuous:
            raise Unsupported(NONLINEAR.format("both factors are"))
        if b.is_continuous:
            return self.continuous.product(a, b)
        return discrete.product(self.writer, self.tables, a, b)

    def _power(self, base: Form, count: int) -> Form:
        if count < 2:
            return base if count else Form({}, ONE)
        half = self._power(base, count // 2)
        square = self._product(half, half)
        return self._product(square, base) if count % 2 else square

    def _division(self, a: Form, b: Form) -> Form | Ratio:
        if not b.terms and abs(b.constant) > b.error:
            inverse = 1 / b.constant
            return self._product(Form({}, inverse, b.error * float(inverse) ** 2), a)
        lower, upper = self.writer.bounds(b)
        if lower < 0 < upper or not b.terms:
            self.continuous.compare(b, "ne")
            return self._quotient(a, b) if b.terms else Form({})
        sign = 1 if lower >= 0 else -1
        if min(abs(lower), abs(upper)) < 1e-6 or not b.is_continuous:
            self.continuous.compare(b.times(-sign), "lt")
        return Ratio(a.times(sign), b.times(sign))

    def _quotient(self, a: Form, b: Form) -> Form:
        if b.is_continuous:
            raise Unsupported(
                "it uses a quotient whose divisor is continuous; "
                "such a quotient can only be compared with a constant, and its divisor needs a sign"
            )
        if not a.is_continuous:
            return discrete.quotient(self.writer, self.tables, a, b)
        lower, upper = self.writer.bounds(b)
        least = max(lower, -upper, 0)
        most = self.writer.magnitude(a) / least if least else math.inf
        is_positive = lower >= 0 and self.writer.bounds(a)[0] >= 0
        result = self.continuous.result(0 if is_positive else -most, most)
        self.continuous.compare(self.continuous.product(b, result).minus(a), "eq")
        return result


def constant(value: float, *digits: int) -> Form:
    number, is_exact = intended(value, *digits)
    return Form({}, number, 0.0 if is_exact else RELATIVE_ERROR * abs(value))


def _own_scale(weights: Sequence[float], forms: Sequence[Form]) -> float:
    """The largest constant or coefficient of a sum."""
    pairs = zip(weights, forms, strict=True)
    return max((abs(a if f.terms else a * float(f.constant)) for a, f in pairs), default=0)
