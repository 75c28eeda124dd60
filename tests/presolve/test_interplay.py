"""Random models that look like a compiler's output, so that the passes meet one another."""

from itertools import combinations, product
from math import prod

import pytest

from fzn_adaptive.compile import compiler
from support.cases import Case
from support.driver import seeds
from support.presolve import check_presolved

MOST_ASSIGNMENTS = 600  # of the variables that nothing defines


class Mix(Case):
    """A few decisions, expressions over them, and constraints on both."""

    def __init__(self, seed):
        super().__init__(seed, plain=True)
        self.unbounded = []
        size = self.number(3, 4)
        common = self.domain(-1, 4, size)
        self.xs = [
            self.new("int", common if self.chance(0.8) else self.domain(-1, 4, size))
            for _ in range(4 if size == 3 else self.number(2, 4))
        ]
        self.introduced.update(x for x in self.xs if self.chance(0.25))
        self.assignments = prod(len(x.values) for x in self.xs)

    def flatzinc(self, *arguments):
        lines = super().flatzinc(*arguments).splitlines()
        for place in map(self.variables.index, self.unbounded):
            lines[place] = "var int:" + lines[place].partition(":")[2]
        return "\n".join(lines)

    def pick(self, *choices):
        return self.random.choice(choices)

    def introduce(self, kind, values=(False, True)):
        variable = self.new(kind, values)
        if self.chance(0.9):
            self.introduced.add(variable)
        return variable

    def control(self):
        """A Boolean that nothing defines."""
        if 2 * self.assignments > MOST_ASSIGNMENTS:
            return self.literal(0)
        self.assignments *= 2
        return self.introduce("bool")

    def known(self, kind):
        return [variable for variable in self.variables if variable.kind == kind]

    def result(self, function, *inputs):
        """Its domain is mostly the hull of the image, and else tighter, looser or left out."""
        image = [function(*values) for values in product(*(x.values for x in inputs))]
        low, high = min(image), max(image)
        if self.chance(0.7):
            result = self.introduce("int", range(low, high + 1))
            self.unbounded += [result] * self.chance(0.1)
            return result
        values = range(low + self.number(-1, 1), high + self.number(-1, 1) + 1)
        return self.introduce("int", [v for v in values if self.chance(0.9)] or [low])

    def integer(self, depth):
        if not depth or self.chance(0.3):
            return self.pick(*self.xs, *(x for x in self.known("int") if len(x.values) < 12))
        x, y = self.integer(depth - 1), self.integer(0)
        match self.number(0, 6):
            case 0 | 1:
                a, b, c = self.pick(1, 1, -1, 2), self.pick(1, -1, 0, 3), self.number(-1, 1)
                result = self.result(lambda x, y: a * x + b * y + c, x, y)
                self.post("int_lin_eq", [a, b, -1], [x, y, result], -c)
            case 2:
                name, function = self.pick(("max", max), ("min", min), ("times", int.__mul__))
                self.post(f"int_{name}", x, y, result := self.result(function, x, y))
            case 3:
                self.post("int_abs", x, result := self.result(abs, x))
            case 4:
                items = [self.pick(x, y, self.number(), self.number()) for _ in range(4)]
                result = self.introduce("int", range(-4, 5))
                self.post("array_var_int_element", self.pick(*self.xs), items, result)
            case 5:
                result = self.introduce("int", range(len(self.xs) + 1))
                self.post("adaptive_count", self.xs, self.pick(*y.values), result)
            case _:
                flag = self.literal(depth - 1)
                self.post("bool2int", flag, result := self.introduce("int", (0, 1)))
        return result

    def reified(self, predicate, *arguments):
        if self.chance(0.15) and 2 * self.assignments <= MOST_ASSIGNMENTS:
            self.post(predicate.removesuffix("_reif") + "_imp", *arguments, flag := self.control())
        else:
            self.post(predicate, *arguments, flag := self.introduce("bool"))
        return flag

    def literal(self, depth):
        if self.known("bool") and self.chance(0.3):
            return self.pick(*self.known("bool"))
        if depth and self.chance(0.5):
            a, b, c = (self.literal(depth - 1) for _ in range(3))
            gates = [("array_bool_or", [a, b, c]), ("array_bool_and", [a, b]), ("bool_xor", a, b)]
            return self.reified(*self.pick(*gates, ("bool_clause_reif", [a, b], [c])))
        x, y = self.integer(depth), self.integer(0)
        return self.reified(
            *self.pick(
                (self.pick("int_eq_reif", "int_ne_reif", "int_le_reif"), x, self.pick(*x.values)),
                (self.pick("int_eq_reif", "int_lt_reif"), x, y),
                ("int_lin_le_reif", [self.pick(1, 2), self.pick(-1, 1)], [x, y], self.number(0, 3)),
                ("set_in_reif", x, self.constant_set()),
            )
        )

    def as_integers(self, flags):
        integers = [self.introduce("int", (0, 1)) for _ in flags]
        for pair in zip(flags, integers, strict=True):
            self.post("bool2int", *pair)
        return integers

    def add_clause(self):
        signs = [[], []]
        for _ in range(self.number(2, 3)):
            self.pick(*signs).append(self.control() if self.chance(0.2) else self.literal(1))
        self.post("bool_clause", *signs)

    def add_sum(self):
        terms = self.xs if self.chance(0.4) else [self.integer(2) for _ in range(3)]
        weights = [self.pick(1, 1, 1, 2, -1) for _ in terms]
        reached = sum(w * self.pick(*x.values) for w, x in zip(weights, terms, strict=True))
        self.post(self.pick("int_lin_le", "int_lin_le", "int_lin_eq"), weights, terms, reached)

    def add_pairs(self):
        gaps, pattern = self.numbers(len(self.xs), 1, self.pick(1, 1, 2)), self.number(0, 2)
        for (x, before), (y, after) in combinations(zip(self.xs, gaps, strict=True), 2):
            if pattern:
                first = self.reified("int_lin_le_reif", [1, -1], [x, y], -before)
                second = self.reified("int_lin_le_reif", [1, -1], [y, x], -after)
                self.post("bool_clause", [first, second], [])
            else:
                self.post("int_ne", x, y)

    def add_value_literals(self):
        x = self.integer(1)
        values = [value for value in x.values if self.chance(0.9)][:4]
        ones = self.as_integers([self.reified("int_eq_reif", x, value) for value in values])
        self.post(self.pick("int_lin_eq", "int_lin_le"), [1] * len(ones), ones, 1)
        weights = self.numbers(len(ones), 0, 5)
        total = self.introduce("int", range(6))
        self.post("int_lin_eq", [*weights, -1], [*ones, total], 0)

    def add_occurrences(self):
        """Treats all decisions alike, so that symmetry is left."""
        value = self.pick(*self.xs[0].values)
        name = self.pick("int_eq_reif", "int_le_reif")
        ones = self.as_integers([self.reified(name, x, value) for x in self.xs])
        self.post("int_lin_le", [self.pick(1, -1)] * len(ones), ones, self.pick(1, 2))

    def add_global(self):
        xs, is_enforced = self.xs, self.chance(0.5)
        first, count = xs[0].values[0], len(xs)
        name, *arguments = self.pick(
            ("all_different", xs, self.pick(frozenset(), frozenset([first]))),
            ("subcircuit", xs, first),
            ("lex", xs[:1], xs[1:], self.chance(0.5)),
            ("table", xs[:2], self.numbers(16, 0, 3)),
            ("cumulative", xs, self.numbers(count, 1, 2), [1] * count, [True] * count, 2),
            ("count", xs, first, None),
            ("nvalue", xs, None),
        )
        if arguments[-1] is None:
            arguments[-1] = self.introduce("int", range(self.pick(0, 0, 2), count + 1))
        control = [self.literal(1)] if is_enforced else []
        self.post(f"adaptive_{name}" + "_imp" * is_enforced, *arguments, *control)

    def build(self):
        """Returns an objective, or None."""
        parts = [self.add_clause, self.add_clause, self.add_sum, self.add_pairs, self.add_global]
        for _ in range(self.number(1, 3)):
            self.pick(*parts, self.add_value_literals, self.add_occurrences)()
        return self.integer(3) if self.chance(0.6) else None


def check_mix(seed):
    case = Mix(seed)
    try:
        return check_presolved(case, case.build())
    except Exception as error:
        error.add_note(f"seed {seed}\n{case.flatzinc()}")
        raise


@pytest.mark.parametrize("part", range(4))
def test_mixed_models_keep_what_they_should(part):
    made = set().union(*(check_mix(4 * seed + part) for seed in seeds(40)))
    assert len(made) >= 12


def test_presolve_may_run_out_of_ticks_anywhere(monkeypatch):
    for seed in seeds(60):
        monkeypatch.setattr(compiler, "_MOST_TICKS", 53 * seed % 3000)
        check_mix(seed)
