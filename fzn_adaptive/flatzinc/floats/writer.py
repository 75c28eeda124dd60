"""The integer variables and constraints that take the place of floats, as FlatZinc."""

import math
from collections.abc import Iterable, Sequence

from fzn_adaptive.flatzinc.floats.forms import ONE, Form, Unsupported
from fzn_adaptive.flatzinc.model import INT64_MAX, INT64_MIN, Model

FALSE, TRUE = 0, 1  # the terms
WIDEST = 2**61  # of a new variable, or a sum that is to be one


def name(term: int) -> str:
    return f"X_INTRODUCED_{term}_"


def names(terms: Iterable[int]) -> str:
    return f"[{','.join(map(name, terms))}]"


class Writer:
    """New terms are numbered on from the model's. Bounds are ints, or infinite."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.line = 0  # of the constraint that is being translated
        self.lines: list[int] = []
        self.lower: list[float] = [-math.inf if x == INT64_MIN else x for x in model.lower.tolist()]
        self.upper: list[float] = [math.inf if x == INT64_MAX else x for x in model.upper.tolist()]
        self.column_bounds: list[tuple[float, float]] = []  # of the continuous variables
        self.implied_bounds: set[int] = set()  # those whose bounds only repeat what their rows say
        # Terms of 0 or 1 whose coefficients are rounded, each by a share of its own size.
        self.rounded_choices: set[int] = set()
        self._declarations: list[str] = []
        self._constraints: list[str] = []
        self._negations = {FALSE: TRUE, TRUE: FALSE}
        self._as_integer: dict[int, int] = {}

    def text(self) -> str:
        return "".join(self._declarations + self._constraints)

    def integer(self, lower: float, upper: float, notes: str = "::is_defined_var") -> int:
        if any(WIDEST * 3 < abs(bound) < math.inf for bound in (lower, upper)):
            raise Unsupported("its numbers do not fit in 64 bits")
        ends = (str(x).replace("inf", "infinity") for x in (lower, upper))
        return self._declare("..".join(ends), lower, upper, notes)

    def boolean(self) -> int:
        return self._declare("bool", 0, 1, "")

    def post(self, predicate: str, *arguments: object) -> None:
        """An int is a constant; a term is given by its name."""
        self._constraints.append(f"constraint {predicate}({','.join(map(str, arguments))});\n")
        self.lines.append(self.line)

    def clause(self, positive: Sequence[int], negative: Sequence[int] = ()) -> None:
        self.post("bool_clause", names(positive), names(negative))

    def negation(self, boolean: int) -> int:
        if boolean not in self._negations:
            other = self._negations[boolean] = self.boolean()
            self._negations[other] = boolean
            self.post("bool_not", name(boolean), name(other))
        return self._negations[boolean]

    def as_integer(self, boolean: int) -> int:
        if boolean not in self._as_integer:
            self._as_integer[boolean] = self.integer(0, 1)
            self.post("bool2int", name(boolean), name(self._as_integer[boolean]))
        return self._as_integer[boolean]

    def equality(self, term: int, value: int) -> int:
        """A Boolean for it."""
        boolean = self.boolean()
        self.post("int_eq_reif", name(term), value, name(boolean))
        return boolean

    def form(self, term: int) -> Form:
        if self.lower[term] == self.upper[term]:
            return Form({}, ONE * int(self.lower[term]))
        return Form({term: ONE})

    def values(self, term: int) -> Sequence[int] | None:
        """None if they are unbounded."""
        if math.isinf(self.upper[term] - self.lower[term]):
            return None
        span = range(int(self.lower[term]), int(self.upper[term]) + 1)
        if term >= len(self.model.domain) or self.model.domain[term] < 0:
            return span
        ranges = self.model.set_ranges(self.model.domain[term]).tolist()
        if sum(high - low + 1 for low, high in ranges) > 1 << 20:
            return span
        return [value for low, high in ranges for value in range(low, high + 1)]

    def exact_bounds(self, weights: dict[int, int], constant: int = 0) -> tuple[float, float]:
        """Of a sum of integers."""
        ends = []
        for same, other in ((self.lower, self.upper), (self.upper, self.lower)):
            picked = [(a, same[x] if a > 0 else other[x]) for x, a in weights.items()]
            is_open = any(math.isinf(bound) for _, bound in picked)
            ends.append(None if is_open else constant + sum(a * bound for a, bound in picked))
        return -math.inf if ends[0] is None else ends[0], math.inf if ends[1] is None else ends[1]

    def bounds(self, form: Form) -> tuple[float, float]:
        """In floating point."""
        lower = upper = float(form.constant)
        for x, coefficient in form.terms.items():
            low, high = self.column_bounds[~x] if x < 0 else (self.lower[x], self.upper[x])
            a = float(coefficient)
            lower += a * (low if a > 0 else high)
            upper += a * (high if a > 0 else low)
        return lower, upper

    def magnitude(self, form: Form) -> float:
        return max(map(abs, self.bounds(form)))

    def reach(self, term: int) -> float:
        return max(-self.lower[term], self.upper[term], 1)

    def _declare(self, domain: str, lower: float, upper: float, notes: str) -> int:
        term = len(self.lower)
        self.lower.append(lower)
        self.upper.append(upper)
        self._declarations.append(f"var {domain}:{name(term)}::var_is_introduced{notes};\n")
        return term
