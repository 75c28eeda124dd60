"""Random models that are shaped to trigger the simplifier, against brute force."""

from itertools import combinations, pairwise

import pytest

from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.cases import Case
from support.driver import all_solutions, check_constraint, seeds


def post_in_any_form(case, predicate, *arguments):
    suffix = case.random.choice(["", "_reif", "_reif", "_reif", "_imp", "_imp"])
    case.post(predicate + suffix, *arguments, *([case.bool()] if suffix else []))


def repeated_comparisons(case):
    case.reuse = 0.3
    x, y = case.far_int() if case.chance(0.2) else case.int(size=3), case.int(size=3)
    for _ in range(4):
        x, y = case.random.sample([x, y], 2)
        scale = case.random.choice([-2, -1, 1, 2])
        if case.chance(0.5):
            post_in_any_form(
                case, case.random.choice(["int_le", "int_lt", "int_eq", "int_ne"]), x, y
            )
        else:
            predicate = case.random.choice(["int_lin_le", "int_lin_eq", "int_lin_ne"])
            post_in_any_form(case, predicate, [scale, -scale], [x, y], case.number(-1, 1))


def repeated_gates(case):
    case.reuse = 0.3
    inputs = case.bools(2)
    case.post("bool_not", inputs[0], opposite := case.bool())
    for _ in range(5):
        a, b = case.random.sample([*inputs, opposite], 2)
        match case.number(0, 3):
            case 0:
                gate = case.random.choice(["bool_or", "bool_and", "bool_xor"])
                case.post(gate + case.random.choice(["", "_imp"]), a, b, case.bool())
            case 1:
                gate = case.random.choice(["array_bool_or", "array_bool_and"])
                case.post(gate + case.random.choice(["", "_imp"]), [a, b], case.bool())
            case 2:
                post_in_any_form(case, case.random.choice(["bool_le", "bool_lt", "bool_eq"]), a, b)
            case _:
                cut = case.number(0, 2)
                post_in_any_form(case, "bool_clause", [a, b][:cut], [a, b][cut:])


def repeated_functions(case):
    inputs = case.ints(2, -1, 3, size=3)
    functions = ["int_plus", "int_times", "int_min", "int_max", "int_div", "int_mod"]
    function = case.random.choice([*functions, "array_int_maximum", "array_var_int_element"])
    for _ in range(3):
        x, y = case.random.sample(inputs, 2)
        result = case.int(-2, 4, size=7)
        if function in functions:
            case.post(function, x, y, result)
        elif function == "array_int_maximum":
            case.post(function, result, [x, y])
        else:
            case.post(function, x, [y, 2, x], result)


def nearly_entailed_sums(case):
    terms = [case.far_int(2**40) if case.chance(0.2) else case.int(size=3) for _ in range(3)]
    weights = case.numbers(3, -6, 6)
    domains = [getattr(term, "values", [term]) for term in terms]
    greatest = sum(max(w * v for v in values) for w, values in zip(weights, domains, strict=True))
    post_in_any_form(case, "int_lin_le", weights, terms, greatest - case.number(1, 7))


def cardinalities(case):
    weights = [case.random.choice([1, 1, 1, -1]) * case.number(5, 7) for _ in range(6)]
    post_in_any_form(case, "int_lin_le", weights, case.ints(6, 0, 1), case.number(-5, 22))


def disequalities(case):
    case.reuse = 0.03
    items = case.ints(5, 0, 5)
    for _ in range(case.number(1, 2)):
        shifts = case.numbers(5, -1, 1) if case.chance(0.5) else [0] * 5
        for (x, p), (y, q) in combinations(zip(items, shifts, strict=True), 2):
            if case.chance(0.95):
                scale = case.random.choice([-2, 1, 1])
                case.post("int_lin_ne", [scale, -scale], [x, y], scale * (q - p))


def exclusive_groups(case):
    case.reuse = 0.02
    flags = [case.new("int", (0, 1)) for _ in range(8)]
    for group in (flags[:5], flags[case.number(3, 5) :]):
        sign = case.random.choice([1, -1])
        if case.chance(0.5):
            size = len(group)
            case.post("int_lin_le", [sign] * size, group, 1 if sign > 0 else 1 - size)
            continue
        for pair in combinations(group, 2):
            if case.chance(0.9):
                case.post("int_lin_le", [sign, sign], list(pair), sign)
    weights = case.numbers(8, *case.random.choice([(1, 1), (1, 3), (-3, 3)]))
    post_in_any_form(case, "int_lin_eq", [*weights, -1], [*flags, case.int(0, 9, size=8)], 0)


@pytest.mark.parametrize(
    "build",
    [
        repeated_comparisons,
        repeated_gates,
        repeated_functions,
        nearly_entailed_sums,
        cardinalities,
        disequalities,
        exclusive_groups,
    ],
)
def test_the_solutions_stay_the_same(build):
    check_constraint(build, cases=80)


def test_partial_sums_keep_the_solutions():
    """A chain of precedences leaves few enough of them to list."""
    fired = 0
    for seed in seeds(12):
        case = Case(seed)
        items = [case.new("int", (0, 1, 2) if case.chance(0.3) else (0, 2)) for _ in range(110)]
        for earlier, later in pairwise(items):
            case.post("int_le", later, earlier)
        weights = [3 * weight for weight in case.numbers(110, -3, 4)]
        total = case.new("int", range(-90, 90))
        post_in_any_form(case, "int_lin_eq", [*weights, -1], [*items, total], case.number())
        model = read_text(case.flatzinc())
        split, whole = (Solver(model, Options(no_simplify=off)) for off in (False, True))
        fired += split.engine.statistics.variables > split.compiled.size.integers + 5
        assert all_solutions(split, case.variables) == all_solutions(whole, case.variables)
    assert fired
