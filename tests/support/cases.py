"""Small random models that can be written as FlatZinc and solved by brute force."""

import random
from dataclasses import dataclass
from itertools import combinations

from support.semantics import SEMANTICS


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    kind: str  # bool, int or set
    values: tuple  # for a set, its universe

    def choices(self):
        if self.kind != "set":
            return self.values
        sizes = range(len(self.values) + 1)
        return [frozenset(part) for size in sizes for part in combinations(self.values, size)]


def spell(argument):
    match argument:
        case Variable():
            return argument.name
        case bool():
            return str(argument).lower()
        case list():
            return "[" + ", ".join(map(spell, argument)) + "]"
        case frozenset():
            return "{" + ", ".join(map(str, sorted(argument))) + "}"
    return str(argument)


def variables_in(argument):
    if isinstance(argument, list | tuple):
        return [variable for item in argument for variable in variables_in(item)]
    return [argument] if isinstance(argument, Variable) else []


def evaluate(argument, assignment):
    if isinstance(argument, list):
        return [evaluate(item, assignment) for item in argument]
    return assignment[argument] if isinstance(argument, Variable) else argument


class Case:
    """Draws arguments of every awkward kind: holes, constants, repeats, views and far values.

    With `plain`, each argument is a constant or a new variable of its own, as claims about the
    strength of propagation need.
    """

    def __init__(self, seed, plain=False, reuse=0.12):
        self.random = random.Random(seed)
        self.plain = plain
        self.reuse = 0 if plain else reuse
        self.variables = []
        self.constraints = []
        self.introduced = set()  # of the variables

    def post(self, predicate, *arguments, annotation=""):
        self.constraints.append((predicate, arguments, annotation))

    def chance(self, probability):
        return self.random.random() < probability

    def number(self, low=-4, high=4):
        return self.random.randint(low, high)

    def numbers(self, count, low=-4, high=4):
        return [self.number(low, high) for _ in range(count)]

    def new(self, kind, values):
        self.variables.append(Variable(f"v{len(self.variables)}", kind, tuple(values)))
        return self.variables[-1]

    def domain(self, low, high, size):
        count = self.number(min(2, size, high - low + 1), min(size, high - low + 1))
        if self.chance(0.5):
            return sorted(self.random.sample(range(low, high + 1), count))
        first = self.number(low, high - count + 1)
        return list(range(first, first + count))

    def _earlier(self, kind, low=-(2**63), high=2**63):
        fitting = [
            variable
            for variable in self.variables
            if variable.kind == kind and all(low <= value <= high for value in variable.values)
        ]
        return self.random.choice(fitting) if fitting and self.chance(self.reuse) else None

    def int(self, low=-4, high=4, size=5):
        """An integer argument within low..high that has at most `size` values."""
        if earlier := self._earlier("int", low, high):
            return earlier
        if self.chance(0.1):
            return self.number(low, high)
        values = self.domain(low, high, size)
        if self.plain or self.chance(0.8):
            return self.new("int", values)
        if low <= 0 < high and self.chance(0.4):
            flag = self.bool()
            self.post("bool2int", flag, result := self.new("int", (0, 1)))
            return result
        scale, offset = self.random.choice([-2, -1, -1, 1, 2, 3]), values[0]
        inner = {(value - offset) // scale for value in values}
        base, result = self.new("int", sorted(inner)), self.new("int", values)
        self.post("int_lin_eq", [1, -scale], [result, base], offset)
        return result

    def ints(self, count, low=-4, high=4, size=4):
        return [self.int(low, high, size) for _ in range(count)]

    def far_int(self, reach=2**62, size=4):
        """Like int, but now and then with values so far apart that sums and products overflow."""
        if self.chance(0.5):
            return self.int(size=size)
        marks = [reach, reach // 2, int(reach**0.5), 1000, 0]
        values = {
            self.random.choice(marks) * self.random.choice([-1, 1]) + self.number(-2, 2)
            for _ in range(size)
        }
        return self.new("int", sorted(values))

    def bool(self):
        if earlier := self._earlier("bool"):
            return earlier
        if self.chance(0.1):
            return self.chance(0.5)
        integers = [variable for variable in self.variables if variable.kind == "int"]
        result = self.new("bool", (False, True))
        if integers and not self.plain and self.chance(0.2):
            x = self.random.choice(integers)
            relation = self.random.choice(["int_le_reif", "int_eq_reif", "int_ne_reif"])
            self.post(relation, x, self.random.choice(x.values), result)
        return result

    def bools(self, count):
        return [self.bool() for _ in range(count)]

    def constant_set(self, low=-2, high=3):
        return frozenset(value for value in range(low, high + 1) if self.chance(0.45))

    def set(self):
        if earlier := self._earlier("set"):
            return earlier
        if self.chance(0.2):
            return self.constant_set()
        return self.new("set", sorted(self.random.sample(range(-1, 4), self.number(0, 3))))

    def flatzinc(self, solve="solve satisfy;", shown=None):
        lines = []
        for variable in self.variables:
            domain = "bool" if variable.kind == "bool" else spell(frozenset(variable.values))
            kind = "set of " if variable.kind == "set" else ""
            output = " :: output_var" if shown is None or variable in shown else ""
            if variable in self.introduced:
                output += " :: var_is_introduced :: is_defined_var"
            lines.append(f"var {kind}{domain}: {variable.name}{output};")
        for predicate, arguments, annotation in self.constraints:
            suffix = f" :: {annotation}" if annotation else ""
            lines.append(f"constraint {predicate}({', '.join(map(spell, arguments))}){suffix};")
        return "\n".join([*lines, solve, ""])

    def solutions(self):
        """Tuples with a value per variable."""
        depth = {variable: index for index, variable in enumerate(self.variables)}
        due = [[] for _ in range(len(self.variables) + 1)]
        for predicate, arguments, _ in self.constraints:
            last = max((depth[variable] + 1 for variable in variables_in(arguments)), default=0)
            due[last].append((SEMANTICS[predicate], arguments))
        assignment = {}

        def extend(index):
            for holds, arguments in due[index]:
                if not holds(*(evaluate(argument, assignment) for argument in arguments)):
                    return
            if index == len(self.variables):
                yield tuple(assignment[variable] for variable in self.variables)
                return
            for value in self.variables[index].choices():
                assignment[self.variables[index]] = value
                yield from extend(index + 1)

        return list(extend(0))
