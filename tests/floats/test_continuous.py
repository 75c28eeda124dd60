"""Continuous variables, against HiGHS on each assignment of the integers."""

import math
import os
from itertools import product
from random import Random

import highspy
import pytest

from fzn_adaptive import InputError, solve
from fzn_adaptive.flatzinc.reader import read_text

EFFORT = int(os.environ.get("FZN_TEST_EFFORT", "1"))
NUMBERS = [1.0, -1.0, 2.0, 0.5, -0.3, 1.7, -2.25, 1 / 3, math.sqrt(2), 12.5, -40.0]
BOUNDS = [(0.0, 10.0), (-4.5, 3.0), (0.0, math.inf), (-math.inf, math.inf), (1.0, 1000.0)]
MARGIN = 1e-7
FLAGS = [["-f"], [], ["-f", "--no-learning"], ["-f", "-p", "2"], ["--no-simplify"]]


class Case:
    """Columns c0, c1, ..., integers n0 and n1 with their floats, and Booleans b0, b1 and b2."""

    def __init__(self, seed):
        self.random = random = Random(seed)
        self.has_differences = seed % 4 == 0
        self.bounds = random.choices(BOUNDS, k=random.randint(2, 4))
        self.columns = [f"c{k}" for k in range(len(self.bounds))]
        self.declarations = [f"var bool: b{k};" for k in range(3)]
        self.items, self.makers = [], []
        for name, ends in zip(self.columns, self.bounds, strict=True):
            domain = "..".join(map(str, ends)).replace("inf", "infinity")
            self.declarations.append(f"var {'float' if ends == BOUNDS[3] else domain}: {name};")
        for k in range(2):
            self.declarations.append(f"var 1..3: n{k}; var float: f{k};")
            self.items.append(f"int2float(n{k}, f{k})")
        if not self.has_differences and random.random() < 0.5:
            self.add_function()
        for _ in range(random.randint(2, 6)):
            self.add_comparison()
        self.costs = {name: random.choice(NUMBERS[:7]) for name in [*self.columns, "f0", "f1"]}

    def add_function(self):
        """Its maker gives alternatives, each a list of rows (weights, relation, side)."""
        x, y = self.random.sample(self.columns, 2)
        kind = self.random.choice(["max", "abs", "times", "div", "element"])
        self.columns.append("z")
        self.bounds.append(BOUNDS[3])
        self.declarations.append("var float: z;")

        def equals(name, factor=1):
            return {"z": 1, name: -factor}, "eq", 0

        call, maker = {
            "max": (
                f"float_max({x}, {y}, z)",
                lambda _: [[equals(a), ({b: 1, a: -1}, "le", 0)] for a, b in ((x, y), (y, x))],
            ),
            "abs": (
                f"float_abs({x}, z)",
                lambda _: [[equals(x, sign), ({"z": -1}, "le", 0)] for sign in (1, -1)],
            ),
            "times": (f"float_times(f0, {x}, z)", lambda p: [[equals(x, p["f0"])]]),
            "div": (f"float_div({x}, f0, z)", lambda p: [[equals(x, 1 / p["f0"])]]),
            "element": (
                f"array_var_float_element(n1, [{x}, {y}, f0], z)",
                lambda p: [[equals([x, y, "f0"][p["f1"] - 1])]],
            ),
        }[kind]
        self.items.append(call)
        self.makers.append(maker)

    def add_comparison(self):
        random = self.random
        names = random.sample(
            self.columns, random.randint(1, 2 if self.has_differences else len(self.columns))
        )
        weights = dict(
            zip(
                names,
                [1.0, -1.0] if self.has_differences else random.choices(NUMBERS, k=5),
                strict=False,
            )
        )
        weights |= (
            {random.choice(["f0", "f1"]): random.choice(NUMBERS[:7])}
            if random.random() < 0.6
            else {}
        )
        side, control = random.randint(-20, 60) / 4, f"b{random.randrange(3)}"
        relation = random.choice(
            ["le", "le", "le", "eq", *([] if self.has_differences else ["lt"])]
        )
        suffix = random.choice(["", "_imp", "_imp" if self.has_differences else "_reif"])
        arguments = f"{list(weights.values())}, [{', '.join(weights)}], {side}"
        self.items.append(
            f"float_lin_{relation}{suffix}({arguments}{f', {control}' * bool(suffix)})"
        )
        negated = {name: -a for name, a in weights.items()}
        opposites = {
            "le": [[(negated, "lt", -side)]],
            "lt": [[(negated, "le", -side)]],
            "eq": [[(weights, "lt", side)], [(negated, "lt", -side)]],
        }
        otherwise = opposites[relation] if suffix == "_reif" else [[]]
        self.makers.append(
            lambda p: [[(weights, relation, side)]] if not suffix or p[control] else otherwise
        )

    def text(self):
        costs = f"{[*self.costs.values(), -1.0]}, [{', '.join(self.costs)}, cost], 0.0"
        items = [*self.items, f"float_lin_eq({costs})", "bool_clause([b0, b1], [])"]
        constraints = [f"constraint {item};" for item in items]
        return "\n".join(
            [*self.declarations, "var float: cost;", *constraints, "solve minimize cost;"]
        )

    def optimum(self):
        """inf if there is no solution, and -inf if there is no best."""
        best = math.inf
        for values in product((1, 2, 3), (1, 2, 3), (0, 1), (0, 1), (0, 1)):
            point = dict(zip(("f0", "f1", "b0", "b1", "b2"), values, strict=True))
            if point["b0"] or point["b1"]:
                for choice in product(*(maker(point) for maker in self.makers)):
                    best = min(best, self.infimum(point, [row for rows in choice for row in rows]))
        return best

    def infimum(self, point, rows):
        """The closure's optimum, if the strict rows can hold by a margin."""
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        for ends in [*self.bounds, (0, 1)]:
            highs.addVar(*ends)
        margin = len(self.bounds)
        for weights, relation, side in rows:
            side -= sum(a * point.get(name, 0) for name, a in weights.items())
            entries = {
                self.columns.index(name): a for name, a in weights.items() if name not in point
            }
            entries |= {margin: 1} if relation == "lt" else {}
            lower = side if relation == "eq" else -math.inf
            highs.addRow(lower, side, len(entries), list(entries), list(entries.values()))
        highs.changeColCost(margin, -1)
        highs.run()
        if (
            highs.getModelStatus() != highspy.HighsModelStatus.kOptimal
            or highs.getObjectiveValue() > -MARGIN
        ):
            return math.inf
        for column, cost in enumerate([*(self.costs[name] for name in self.columns), 0]):
            highs.changeColCost(column, cost)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return -math.inf
        return highs.getObjectiveValue() + sum(
            self.costs[name] * point[name] for name in ("f0", "f1")
        )


@pytest.mark.parametrize("seed", range(60 * EFFORT))
def test_optima(seed):
    case = Case(seed)
    optimum, result = case.optimum(), solve(case.text(), FLAGS[seed % len(FLAGS)])
    if math.isinf(optimum):
        assert result.status == ("unsatisfiable" if optimum > 0 else "unbounded")
    else:
        assert result.status == "optimal"
        assert result.objective == pytest.approx(optimum, rel=1e-6, abs=1e-6)


def two_variables(constraints, goal="satisfy", domain="float"):
    items = "".join(f"constraint {constraint};" for constraint in constraints)
    return f"var {domain}: x :: output_var; var {domain}: y :: output_var; {items} solve {goal};"


@pytest.mark.parametrize("width", [1.0, 1e-5, 1e-9])
def test_strict_inequalities_hold_strictly_in_a_narrow_gap(width):
    text = two_variables(["float_lt(x, y)", f"float_lin_lt([1.0, -1.0], [y, x], {width:e})"])
    (solution,) = solve(text).solutions
    assert 0 < solution["y"] - solution["x"] < width


def test_strict_inequalities_that_only_touch_have_no_solution():
    assert solve(two_variables(["float_lt(x, y)", "float_le(y, x)"])).status == "unsatisfiable"


def test_a_solution_off_every_decimal_grid_is_found():
    rows = ["float_lin_eq([3.0, 7.0], [x, y], 1.0)", "float_lin_eq([1.0, -2.0], [x, y], 0.0)"]
    assert solve(two_variables(rows)).solutions == [{"x": 2 / 13, "y": 1 / 13}]


@pytest.mark.parametrize("scale", [1e-9, 1e9, 1e14])
def test_optima_far_from_one(scale):
    rows = [
        f"float_lin_le([1.0, 2.0], [x, y], {4 * scale:e})",
        "float_lin_le([1.0, -2.0], [x, y], 0.0)",
    ]
    result = solve(two_variables(rows, "maximize x"))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(2 * scale, rel=1e-6, abs=1e-6)


def test_the_limit_of_the_objective_is_not_given_out_as_a_bound():
    text = """var float: x; var float: y; var 0..9: n :: output_var; var float: f; var bool: far;
        constraint int2float(n, f); constraint float_le(0.0, y); constraint int_eq_reif(n, 9, far);
        constraint float_lin_le_imp([1.0, 2.0], [x, y], 3.0e12, far); var bool: near;
        constraint float_lin_le_imp([1.0, 2.0, -1.0], [x, y, f], 0.0, near);
        constraint bool_not(far, near);
        solve :: int_search([n], input_order, indomain_min, complete) maximize x;"""
    result = solve(text, ["-n", "1"])
    assert result.objective < 10
    assert result.bound is None or result.bound >= 3e12


def test_a_huge_coefficient_lets_nothing_through_a_closed_gate():
    result = solve("""var 0..1: open :: output_var; var float: f; var 0.0..infinity: x;
        var 0.0..infinity: y; constraint int2float(open, f);
        constraint float_lin_le([1.0, 1.0, -1.0e12], [x, y, f], 0.0);
        constraint float_lin_le([-1.0, -2.0], [x, y], -0.001); solve minimize open;""")
    assert (result.status, result.objective) == ("optimal", 1)


def test_all_solutions_are_claimed_only_if_no_output_is_continuous():
    text = """var 1..9: n :: output_var; var float: f; var 0.0..1.0: x {}; var 0.0..1.0: y;
        constraint int2float(n, f); constraint float_lin_eq([1.5, 2.0, -1.0], [x, y, f], 0.0);
        solve satisfy;"""
    for annotation, status in (("", "all solutions"), (":: output_var", "satisfied")):
        result = solve(text.format(annotation), ["-a"])
        assert (sorted(each["n"] for each in result.solutions), result.status) == (
            [1, 2, 3],
            status,
        )


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        ("float_times(x, y, z)", "2: float_times: this is not linear, and both factors are"),
        ("float_sqrt(x, z)", "2: float_sqrt: this is not linear, and its argument is continuous"),
        ("float_div(x, y, z)", "whose divisor is continuous"),
        ("float_ln(f, z)", "2: float_ln: its arguments have more than 1,000,000 combinations"),
    ],
)
def test_what_is_left_is_refused(constraint, message):
    text = f"""var 1.0..2.0: x; var 1.0..2.0: y; var float: z; var 1..2000000: n; var float: f;
        constraint int2float(n, f); constraint {constraint}; solve minimize z;"""
    with pytest.raises(InputError, match=message):
        solve(text)


def test_a_constant_that_dominates_a_maximum_is_on_the_grid():
    text = "var float: z;" + two_variables(["float_max(x, 2.35, z)"], "minimize z", "0.0..2.0")
    assert solve(text).objective == 2.35
    text = "var float: z;" + two_variables(
        ["float_max(x, 2.35, z)", "float_le(z, y)"], "minimize y"
    )
    assert solve(text).objective == 2.35


def test_differences_need_no_linear_program():
    rows = ["float_lin_le([1.0, -1.0], [x, y], -0.35)", "float_max(x, y, z)"]
    text = "var float: z;" + two_variables(rows, "minimize z", "0.1..9.0")
    assert read_text(text).program is None
    assert solve(text).solutions == [{"x": 0.1, "y": 0.45}]


@pytest.mark.parametrize("seed", range(10 * EFFORT))
def test_cuts_keep_the_optimum_of_a_mixed_knapsack(seed):
    random, highs = Random(seed), highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    count, costs = 12, [-random.randint(1, 99) / 8 for _ in range(12)]
    items = ["var float: cost;"]
    for k in range(count):
        lower, upper = random.randint(-2, 0), random.choice([1, 5, 40])
        highs.addCol(costs[k], lower, upper, 0, [], [])
        items.append(f"var {lower}.0..{upper}.0: x{k};")
        if k % 3:
            highs.changeColIntegrality(k, highspy.HighsVarType.kInteger)
            items.append(f"var {lower}..{upper}: n{k}; constraint int2float(n{k}, x{k});")
    names = ", ".join(f"x{k}" for k in range(count))
    for _ in range(6):
        weights = [random.randint(-9, 40) / 10 for _ in range(count)]
        side = random.randint(50, 400) / 10
        highs.addRow(-math.inf, side, count, range(count), weights)
        items.append(f"constraint float_lin_le({weights}, [{names}], {side});")
    items.append(f"constraint float_lin_eq({[*costs, -1.0]}, [{names}, cost], 0.0);")
    highs.run()
    result = solve("".join(items) + "solve minimize cost;", ["-f"])
    assert result.status == "optimal"
    assert result.objective == pytest.approx(highs.getObjectiveValue(), rel=2e-6, abs=1e-5)


def test_local_search_alone_is_refused():
    with pytest.raises(InputError, match="local search cannot take continuous variables"):
        solve(two_variables(["float_lt(x, y)"]), ["--heuristic", "local"])
