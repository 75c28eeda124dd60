"""The passes that eliminate defined variables."""

import pytest

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.flatzinc.reader import read_text
from support.cases import Case
from support.presolve import check_presolved, check_reduction, solutions_of


def introduce(case, low, high):
    """Its bounds are now and then too tight to be implied, or it has a hole."""
    values = range(low + 2 * case.chance(0.2), high + 1 - 2 * case.chance(0.2))
    hole = case.number(low, high) if case.chance(0.15) else None
    case.introduced.add(result := case.new("int", [value for value in values if value != hole]))
    return result


def introduce_bool(case):
    case.introduced.add(result := case.new("bool", (False, True)))
    return result


def post_function(case, x, y):
    result = introduce(case, -6, 6)
    case.post(
        *case.random.choice(
            [
                ("int_abs", x, result),
                *((f"int_{name}", x, y, result) for name in ("times", "min", "max", "div", "mod")),
                ("int_pow", x, y, result),
                ("int_lin_eq", [1, case.number(-2, 2), case.number(-2, 1)], [x, y, result], 1),
                ("array_int_element", y, case.numbers(3), result),
                ("array_var_int_element", y, [x, 2, case.random.choice([x, result])], result),
                ("adaptive_count", [x, y, 1], x, result),
            ]
        )
    )
    return result


def test_unused_results_are_removed():
    def build(case):
        x, y = case.int(-2, 2), case.int(case.number(-1, 1), 3)
        result = post_function(case, x, y)
        if case.chance(0.4):
            result = post_function(case, result, y)
        if case.chance(0.5):
            name = case.random.choice(["le_reif", "eq_reif", "ne_reif", "le_imp"])
            case.post(f"int_{name}", result, x, introduce_bool(case))

    check_reduction("unused results removed", build, cases=150)


def test_unused_results_of_far_values_are_removed():
    def build(case):
        x, y = case.far_int(2**61), case.far_int(2**61)
        case.post("int_lin_le_reif", case.numbers(2), [x, y], 1, introduce_bool(case))

    check_reduction("unused results removed", build)


def test_slack_variables_are_removed():
    def build(case):
        xs, slack = case.ints(3, -2, 2), introduce(case, *case.random.choice([(0, 12), (-12, 1)]))
        weights = [*case.numbers(3, -2, 2), case.random.choice([-1, 1, 1, 2])]
        case.post("int_lin_eq", weights, [*xs, slack], case.number())
        case.post("int_ne", xs[0], xs[1])

    check_reduction("slack variables removed", build, cases=100)


def test_sums_are_substituted():
    def build(case):
        (x, y, z), total = case.ints(3, -2, 2), introduce(case, -8, 8)
        weights = [*case.numbers(2, -2, 2), case.random.choice([-1, 1])]
        case.post("int_lin_eq", weights, [x, y, total], case.number(-1, 1))
        for _ in range(1 + case.chance(0.2)):
            suffix = case.random.choice(["", "_reif", "_imp"])
            terms, control = [total, case.random.choice([x, z])], [case.bool()] if suffix else []
            case.post(f"int_lin_le{suffix}", case.numbers(2), terms, case.number(), *control)

    check_reduction("variables substituted", build, cases=150)


@pytest.mark.parametrize(("annotation", "substituted"), [("", 1), (":: domain", 0)])
def test_an_equation_that_propagates_holes_stays(annotation, substituted):
    text = f"""var 0..3: x; var 0..3: y; var 0..9: z; var bool: b;
        var 0..15: i :: var_is_introduced;
        constraint int_lin_eq([4, 1, -1], [x, y, i], 0) {annotation};
        constraint int_le_reif(i, z, b);
        solve satisfy;"""
    assert Compiled(read_text(text)).reductions.get("variables substituted", 0) == substituted


@pytest.mark.parametrize(("domain", "removed"), [("0..3", 1), ("int", 0)])
def test_a_result_that_might_overflow_stays(domain, removed):
    text = f"""var {domain}: x; var {domain}: y; var int: z :: var_is_introduced;
        constraint int_times(x, y, z);
        solve satisfy;"""
    compiled = Compiled(read_text(text))
    assert compiled.reductions.get("unused results removed", 0) == removed
    assert solutions_of(compiled, 1)


def test_an_enforced_function_defines_nothing():
    case = Case(0)
    x, total = case.new("int", range(3)), case.new("int", range(2))
    case.introduced.add(total)
    case.post("adaptive_count_imp", [x], 1, total, case.new("bool", (False, True)))
    check_presolved(case)
