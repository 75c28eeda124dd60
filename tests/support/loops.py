"""Tiny seeded models whose constraints push each other's bounds round in loops."""

from collections import Counter

from fzn_adaptive.engine import engine
from support.cases import Case, Variable, spell

UNBOUNDED = None


def prepare_engines(monkeypatch, prepare):
    """`prepare(handle)` will run on each new engine, before it gets its model."""

    def construct(self, real=engine.Engine.__init__, **settings):
        real(self, **settings)
        prepare(self.handle)

    monkeypatch.setattr(engine.Engine, "__init__", construct)


def ignore_creep(monkeypatch):
    prepare_engines(monkeypatch, engine.lib.engine_ignore_creep)


class Loops(Case):
    """Its integers lie within the width; those that are `UNBOUNDED` have no values to list."""

    def __init__(self, seed, width):
        super().__init__(seed)
        self.width = width
        is_signed = self.chance(0.4)
        self.free = [
            self._integer(is_signed) for _ in range(self.number(2, 4 if self._is_wide else 3))
        ]
        self._pool = list(self.free)
        self._sums = []  # weights and bound of the inequalities so far
        for _ in range(self.number(0, 3)):
            self._add_function()
        for _ in range(self.number(1, 3)):
            self._add_comparison(*self._random_sum())
        for _ in range(self.number(1, 2)):
            self._add_comparison(*self._closing_sum())

    @property
    def _is_wide(self):
        return self.width is UNBOUNDED or self.width > 100

    def _integer(self, is_signed=True, stretch=1):
        values = self.width and range(-stretch * self.width * is_signed, stretch * self.width + 1)
        self.variables.append(Variable(f"v{len(self.variables)}", "int", values))
        return self.variables[-1]

    def _add_function(self):
        pick = self.random.choice
        x, y = self.random.sample(self._pool, 2)
        few = lambda low, high: self.new("int", range(low, high + 1))  # noqa: E731
        divisor = lambda: pick([2, 3, 4, 6, 1000 if self._is_wide else 5])  # noqa: E731
        predicate, *arguments = pick(
            [
                lambda: (pick(["int_max", "int_min"]), x, y),
                lambda: (pick(["int_max", "int_min"]), x, y),
                lambda: ("int_abs", x),
                lambda: ("int_plus", x, y),
                lambda: ("int_times", x, few(self.number(-1, 1), 3)),
                lambda: ("int_times", x, pick([x, y])),
                lambda: ("int_mod", x, divisor()),
                lambda: ("int_div", x, divisor()),
                lambda: (pick(["int_div", "int_mod"]), x, pick([y, few(1, 3)])),
                lambda: ("array_var_int_element", few(1, 3), [x, y, pick(self._pool)]),
            ]
        )()
        self._pool.append(result := self._integer(stretch=2))
        self.post(predicate, *arguments, result)
        # A result that is compared with its own argument closes a loop.
        if self.chance(0.7):
            sign = pick([-1, 1])
            self._add_comparison({result: sign, pick([x, y]): -sign}, self.number(-2, 1))

    def _random_sum(self):
        sizes = self.random.choice([[1], [1], [1, 2, 3], [2, 4, 6, 1], [1000, 999, 1001]])
        terms = self.random.sample(self._pool, self.number(2, min(3, len(self._pool))))
        signs = [1, -1, self.random.choice([-1, 1])]
        weights = {
            x: sign * self.random.choice(sizes) for x, sign in zip(terms, signs, strict=False)
        }
        return weights, self.number(-3, 3)

    def _closing_sum(self):
        """Nearly the opposite of a sum of earlier ones."""
        weights, bound = Counter(), self.number(-2, 1)
        for others, other_bound in self.random.sample(self._sums, self.number(1, len(self._sums))):
            factor = self.random.choice([1, 1, 1, 2])
            weights.subtract({x: factor * weight for x, weight in others.items()})
            bound -= factor * other_bound
        return dict(weights), bound

    def _add_comparison(self, weights, bound):
        predicate = self.random.choice(["int_lin_le"] * 5 + ["int_lin_eq", "int_lin_ne"])
        arguments = list(weights.values()), list(weights), bound
        self._sums.append((weights, bound))
        if self.chance(0.75):
            self.post(predicate, *arguments)
            return
        either, other = (self.new("bool", (False, True)) for _ in range(2))
        weights, bound = self.random.choice([self._random_sum, self._closing_sum])()
        self.post(predicate + self.random.choice(["_reif", "_imp"]), *arguments, either)
        self.post("int_lin_le_reif", list(weights.values()), list(weights), bound, other)
        self.post("bool_clause", [either, other], [])

    def flatzinc(self, solve="solve satisfy;"):
        def domain(x):
            return x.kind if x.kind == "bool" or not x.values else f"{x.values[0]}..{x.values[-1]}"

        lines = [f"var {domain(x)}: {x.name} :: output_var;" for x in self.variables]
        for predicate, arguments, _ in self.constraints:
            lines.append(f"constraint {predicate}({', '.join(map(spell, arguments))});")
        return "\n".join([*lines, solve, ""])
