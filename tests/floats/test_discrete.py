"""Floats that follow from integers, against brute force over fractions."""

import math
import operator
import os
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from fzn_adaptive import InputError, solve
from fzn_adaptive.flatzinc.floats.recipes import FUNCTIONS

EFFORT = int(os.environ.get("FZN_TEST_EFFORT", "1"))
RELATIONS = {"le": operator.le, "lt": operator.lt, "eq": operator.eq, "ne": operator.ne}
# Decimals, numbers that MiniZinc has to round, and some whose common scale overflows 64 bits.
PLAIN = [
    Fraction(x) for x in ("0.1", "0.2", "0.3", "-0.7", "1.5", "2", "-1", "1/3", "-2/7", "12.25")
]
EXTREME = [*PLAIN, Fraction("1e-12"), Fraction("123456789.123"), Fraction("-0.000000007")]


def literal(number):
    """As MiniZinc writes it."""
    return f"{float(number):.15e}"


class Case:
    """Each float has its value under every assignment of the integers; None where undefined."""

    def __init__(self, seed, numbers):
        self.random, self.numbers = Random(seed), numbers
        self.items, self.floats = [], {}
        lows = [self.random.randint(-3, 2) for _ in range(3)]
        domains = [range(low, low + self.random.randint(2, 4)) for low in lows]
        self.points = list(product(*domains, range(1, 4), (False, True)))
        self.allowed = [True] * len(self.points)
        self.declarations = ["var 1..3: i :: output_var;", "var bool: b :: output_var;"]
        for k, domain in enumerate(domains):
            self.declarations.append(f"var {domain[0]}..{domain[-1]}: x{k} :: output_var;")
            self.define(f"int2float(x{k}, @)", [Fraction(point[k]) for point in self.points])

    def define(self, call, values):
        name = f"f{len(self.floats)}"
        self.allowed = [a and x is not None for a, x in zip(self.allowed, values, strict=True)]
        self.floats[name] = values = [x or Fraction(0) for x in values]
        tight = f"{literal(min(values))}..{literal(max(values))}"
        is_tight = (
            self.numbers is PLAIN and min(values) < max(values) and self.random.random() < 0.5
        )
        self.declarations.append(f"var {tight if is_tight else 'float'}: {name} :: output_var;")
        self.items.append(f"constraint {call.replace('@', name)};")

    def pick(self, count):
        names = self.random.choices(list(self.floats), k=count)
        return names, list(zip(*(self.floats[name] for name in names), strict=True))

    def sum(self):
        names, rows = self.pick(self.random.randint(1, 3))
        weights = self.random.choices(self.numbers, k=len(names))
        return (
            list(map(literal, weights)),
            names,
            [sum(map(operator.mul, weights, r)) for r in rows],
        )

    def add_function(self, kinds):
        kind = self.random.choice(kinds)
        (x, y), pairs = self.pick(2)
        if kind == "sum":
            weights, names, totals = self.sum()
            constant = self.random.choice(self.numbers)
            sides = f"[{','.join(weights)},-1.0], [{','.join(names)},@], {literal(constant)}"
            call = f"float_lin_eq({sides})"
            self.define(call, [total - constant for total in totals])
        elif kind == "table":
            entries = self.random.choices(self.numbers, k=3)
            call = f"array_float_element(i, [{','.join(map(literal, entries))}], @)"
            self.define(call, [entries[point[3] - 1] for point in self.points])
        elif kind == "element":
            values = [
                (*pair, Fraction(1, 4))[p[3] - 1]
                for pair, p in zip(pairs, self.points, strict=True)
            ]
            self.define(f"array_var_float_element(i, [{x}, {y}, 0.25], @)", values)
        elif kind == "abs":
            self.define(f"float_abs({x}, @)", [abs(a) for a, _ in pairs])
        elif kind == "pow":
            self.define(f"float_pow({x}, 2.0, @)", [a * a for a, _ in pairs])
        else:
            function = {"max": max, "min": min, "plus": operator.add, "times": operator.mul}.get(
                kind, lambda a, b: a / b if b else None
            )
            self.define(f"float_{kind}({x}, {y}, @)", [function(*pair) for pair in pairs])

    def add_comparison(self):
        weights, names, totals = self.sum()
        # A side that some assignment meets exactly, if it can be written down.
        side = self.random.choice(totals)
        side = side if Fraction(f"{float(side):.11g}") == side else Fraction(f"{round(side):.11g}")
        relation, suffix = (
            self.random.choice(list(RELATIONS)),
            self.random.choice(["", "_reif", "_imp"]),
        )
        arguments = f"[{','.join(weights)}], [{','.join(names)}], {float(side)!r}"
        self.items.append(
            f"constraint float_lin_{relation}{suffix}({arguments}{', b' * bool(suffix)});"
        )
        for k, (total, point) in enumerate(zip(totals, self.points, strict=True)):
            holds, b = RELATIONS[relation](total, side), point[4]
            self.allowed[k] &= {"": holds, "_reif": holds == b, "_imp": holds or not b}[suffix]

    def text(self, goal):
        self.random.shuffle(self.items)
        return "\n".join([*self.declarations, *self.items, f"solve {goal};"])


def make_case(seed):
    is_extreme = seed % 3 == 0
    case = Case(seed, EXTREME if is_extreme else PLAIN)
    for _ in range(case.random.randint(1, 3)):
        others = ["element", "abs", "pow", "max", "min", "times", "div", "div"]
        case.add_function(["sum", "table", "plus", *([] if is_extreme else others)])
    for _ in range(case.random.randint(1, 2)):
        case.add_comparison()
    return case


def point_of(solution):
    return tuple(solution[name] for name in ("x0", "x1", "x2", "i", "b"))


@pytest.mark.parametrize("seed", range(120 * EFFORT))
def test_all_solutions(seed):
    case = make_case(seed)
    result = solve(case.text("satisfy"), ["-a"])
    expected = [
        point for point, is_allowed in zip(case.points, case.allowed, strict=True) if is_allowed
    ]
    assert sorted(map(point_of, result.solutions)) == expected
    assert result.status == ("all solutions" if expected else "unsatisfiable")
    for solution in result.solutions:
        place = case.points.index(point_of(solution))
        for name, values in case.floats.items():
            assert solution[name] == float(values[place])


@pytest.mark.parametrize("seed", range(60 * EFFORT))
def test_optima(seed):
    case = make_case(seed)
    name, (goal, best) = list(case.floats)[-1], [("minimize", min), ("maximize", max)][seed % 2]
    result = solve(case.text(f"{goal} {name}"), ["-f"])
    values = [
        x for x, is_allowed in zip(case.floats[name], case.allowed, strict=True) if is_allowed
    ]
    assert result.status == ("optimal" if values else "unsatisfiable")
    if values:
        assert result.objective == pytest.approx(float(best(values)), rel=0, abs=1e-7)
        assert result.bound == result.objective == result.solutions[-1][name]


@pytest.mark.parametrize("name", [name[6:] for name in FUNCTIONS if name != "float_pow"])
def test_functions_are_tabulated_where_they_are_defined(name):
    function = getattr(math, "log" if name == "ln" else name)
    result = solve(
        f"""var -8..12: x :: output_var; var float: f; var float: g; var float: y :: output_var;
        constraint int2float(x, f); constraint float_times(f, 0.25, g);
        constraint float_{name}(g, y); constraint float_le(y, 1.25); solve satisfy;""",
        ["-a"],
    )
    expected = {}
    for x in range(-8, 13):
        try:
            expected |= {x: function(x / 4)} if function(x / 4) <= 1.25 else {}
        except ValueError:
            continue
    assert {each["x"]: each["y"] for each in result.solutions} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("relation", "expected"), [("eq", [8]), ("lt", range(8)), ("le", range(9))]
)
def test_irrational_values_that_are_equal_count_as_equal(relation, expected):
    result = solve(
        f"""var 0..20: x :: output_var; var float: f; var float: root;
        constraint int2float(x, f); constraint float_sqrt(f, root);
        constraint float_lin_{relation}([0.5], [root], {literal(math.sqrt(2))}); solve satisfy;""",
        ["-a"],
    )
    assert sorted(each["x"] for each in result.solutions) == list(expected)


@pytest.mark.parametrize(("relation", "most"), [("le", 1522756), ("lt", 1522755)])
def test_a_square_root_needs_no_table(relation, most):
    result = solve(f"""var -5..9000000: x :: output_var; var float: f; var float: root;
        constraint int2float(x, f); constraint float_sqrt(f, root);
        constraint float_{relation}(root, 1234.0); solve maximize root;""")
    assert (result.status, result.solutions) == ("optimal", [{"x": most}])
    assert result.objective == math.sqrt(most)


def test_a_table_keeps_its_small_entries_beside_huge_ones():
    result = solve(
        """var -40..40: x :: output_var; var float: f; var float: y;
        constraint int2float(x, f); constraint float_exp(f, y); constraint float_lt(0.0, y);
        constraint float_le(y, 1.0e-16); solve satisfy;""",
        ["-a"],
    )
    assert sorted(each["x"] for each in result.solutions) == [-40, -39, -38, -37]


@pytest.mark.parametrize("most", [4, 12])
@pytest.mark.parametrize("relation", ["eq", "ne", "le", "lt"])
def test_entries_of_many_magnitudes_each_have_their_own_error(most, relation):
    text = ""
    for x, high in (("a", most), ("b", most), ("c", 2 * most)):
        text += f"var 0..{high}: {x} :: output_var; var float: f{x}; var float: e{x};"
    text += "var float: product;"
    text += "".join(
        f"constraint int2float({x}, f{x}); constraint float_exp(f{x}, e{x});" for x in "abc"
    )
    text += f"constraint float_times(ea, eb, product); constraint float_{relation}(product, ec);"
    found = {tuple(row.values()) for row in solve(text + "solve satisfy;", ["-a"]).solutions}
    space = product(range(most + 1), range(most + 1), range(2 * most + 1))
    assert found == {(a, b, c) for a, b, c in space if getattr(operator, relation)(a + b, c)}


def test_a_table_keeps_whole_entries_of_sixteen_digits():
    result = solve(f"""var 0..52: x :: output_var; var float: f; var float: y;
        constraint int2float(x, f); constraint float_pow(2.0, f, y);
        constraint float_eq(y, {2**50}.0); solve satisfy;""")
    assert result.solutions == [{"x": 50}]


def test_an_objective_that_is_too_fine_for_64_bits_claims_nothing():
    result = solve(
        """var 0..5: x; var 0..5: y; var float: f; var float: g; var float: cost;
        constraint int2float(x, f); constraint int2float(y, g);
        constraint float_lin_eq([1.0e20, 0.001, -1.0], [f, g, cost], 0.0); solve minimize cost;"""
    )
    assert (result.status, result.bound) == ("satisfied", None)


GOALS = """var 0..4: x :: output_var; var 0..4: y :: output_var; var float: f; var float: g;
    var float: total; var 0.0..1.0: free; constraint int2float(x, f); constraint int2float(y, g);
    constraint float_lin_eq([0.1, 0.2, -1.0], [f, g, total], -7.5);
    constraint float_le(total, 8.1);
    solve :: goal_hierarchy([float_max_goal(total), float_min_goal({})]) satisfy;"""


def test_goals_may_be_floats():
    result = solve(GOALS.format("g"))
    assert (result.status, result.objective) == ("optimal", 8.1)
    assert result.solutions == [{"x": 4, "y": 1}]
    with pytest.raises(InputError, match="cannot be continuous"):
        solve(GOALS.format("free"))
