"""The rules on single constraints, and the passes that compare constraints."""

from itertools import combinations

import pytest

from fzn_adaptive.flatzinc.signatures import SIGNATURES
from support.builtins import post_builtin
from support.presolve import check_reduction

COMPARISONS = [f"int_lin_{name}" for name in ("le", "eq", "ne")]


def post_comparison(case, weights, terms, bound, names=COMPARISONS):
    suffix = case.random.choice(["", "", "_reif", "_imp"])
    control = [case.bool()] if suffix else []
    case.post(case.random.choice(names) + suffix, weights, terms, bound, *control)


def test_bounds_are_propagated():
    def build(case):
        xs = case.ints(3)
        for _ in range(2):
            case.post(case.random.choice(COMPARISONS[:2]), case.numbers(3), xs, case.number())

    check_reduction("domains narrowed", build)
    check_reduction("variables fixed", build)


def test_affine_pairs_are_merged():
    def build(case):
        xs = case.ints(3, size=7)
        case.post("int_lin_eq", [1, case.number(-2, 2)], xs[:2], case.number(-2, 2))
        post_comparison(case, case.numbers(3), xs, case.number())

    check_reduction("variables merged", build)


def test_two_values_make_a_boolean():
    def build(case):
        x, y = case.int(size=2), case.int()
        case.post(case.random.choice(["int_times", "int_max", "int_div"]), x, y, case.int(size=9))

    check_reduction("two-valued integers made Boolean", build)


def test_sums_are_divided():
    def build(case):
        factor = case.number(2, 3)
        post_comparison(case, [factor * w for w in case.numbers(3)], case.ints(3), case.number())

    check_reduction("sums divided by their gcd", build)


def test_a_total_keeps_to_its_stride():
    def build(case):
        stride = case.number(2, 4)
        total = case.new("int", [value for value in range(-14, 15) if case.chance(0.8)])
        weights = [*(stride * w for w in case.numbers(3)), case.random.choice([-1, 1])]
        case.post("int_lin_eq", weights, [*case.ints(3), total], case.number(-5, 5))
        case.post("int_ne", total, case.int())
        if case.chance(0.5):
            case.introduced.add(total)
        return total

    check_reduction("totals made multiples of a new variable", build)


def test_a_product_with_a_wide_multiple_becomes_a_square():
    def build(case):
        factor = case.random.choice([-1, 1]) * (2**29 + case.number())
        x = case.new("int", range(-5, 6))
        multiple = case.new("int", sorted(factor * value for value in x.values))
        product = case.new("int", sorted(factor * value for value in case.domain(0, 25, 20)))
        case.post("int_lin_eq", [factor, -1], [x, multiple], 0)
        case.post("int_times", *case.random.sample([x, multiple], 2), product)

    check_reduction("functions simplified", build)


def test_coefficients_are_tightened():
    def build(case):
        weights = [case.random.choice([-30, 30]), *case.numbers(2, -2, 2)]
        terms = [case.int(-1, 1), *case.ints(2)]
        post_comparison(case, weights, terms, case.random.choice([0, 30]), ["int_lin_le"])

    check_reduction("coefficients tightened", build)


def test_boolean_sums_become_clauses_and_at_most_ones():
    def build(case):
        xs = case.ints(4, 0, 1)
        for reach in (1, 3):
            weights = [case.random.choice([-reach, reach, 1]) for _ in xs]
            post_comparison(case, weights, xs, case.number(-1, 3))

    check_reduction("sums made clauses or at-most-ones", build, cases=150)


def test_functions_are_simplified():
    def build(case):
        low, high = case.random.choice([(0, 1), (0, 3), (-3, 3)])
        x, y, z = case.ints(3, low, high)
        index, column = case.int(0, 4), case.int(1, 2, size=case.number(1, 2))
        slope = case.number()
        case.post(
            *case.random.choice(
                [
                    ("int_abs", x, z),
                    *((f"int_{name}", x, y, z) for name in ("times", "min", "max", "div", "mod")),
                    ("array_int_maximum", z, [x, y, case.int()]),
                    ("array_int_element", index, [slope * i for i in range(-1, 3)], case.int()),
                    ("array_var_int_element", index, [x, y, 2], z),
                    ("adaptive_element_2d", index, column, 2, [x, 1, 2, y, 0, 3], z),
                    ("adaptive_element_2d", column, index, 3, [x, 1, 2, y, 0, 3], z),
                ]
            )
        )

    check_reduction("functions simplified", build, cases=200)


@pytest.mark.parametrize("seed", range(4))
def test_builtins_that_share_variables(seed):
    builtins = [name for name in SIGNATURES if not name.startswith("adaptive_")][seed::4]

    def build(case):
        case.reuse = 0.7
        for _ in range(2):
            post_builtin(case, case.random.choice(builtins))

    check_reduction("constraints settled", build, cases=80)


def test_fixed_items_leave_permutations():
    def build(case):
        xs = [case.int(0, 4, size=case.number(1, 4)) for _ in range(4)]
        ys = [case.new("int", range(1, 5)) for _ in range(4)]
        match case.number(0, 3):
            case 0:
                case.post("adaptive_inverse", xs, 1, ys, 1)
            case 1:
                case.post("adaptive_all_different", xs, case.constant_set())
            case kind:
                case.post("adaptive_circuit" if kind == 2 else "adaptive_subcircuit", xs, 1)
        case.variables = [v for v in case.variables if v not in ys or case.constraints[-1][1][2:]]

    check_reduction("variables fixed", build, cases=100)


def test_duplicates_are_merged():
    def build(case):
        xs, flags = [case.new("int", range(-2, 3)) for _ in range(2)], case.bools(2)
        weights, bound = case.numbers(2, 1, 3), case.number(-2, 2)
        name = case.random.choice(["", "int_times", "int_min", "int_div", "bool_or", "bool_xor"])
        for sign in (1, -1):
            if not name or case.chance(0.3):
                shifted = sign * bound - (sign < 0 and case.chance(0.5))
                post_comparison(case, [sign * w for w in weights], xs, shifted)
            elif name.startswith("int"):
                case.post(name, *xs[::sign], case.int(size=9))
            else:
                case.post(name + case.random.choice(["", "_imp"]), *flags[::sign], case.bool())

    check_reduction("duplicate constraints", build, cases=200, plain=True)


def test_duplicates_may_end_in_a_set():
    def build(case):
        xs = [case.new("int", case.domain(0, 4, 4)) for _ in range(3)]
        for _ in range(2):
            case.post("adaptive_all_different", xs, frozenset())

    check_reduction("duplicate constraints", build, cases=10)


def test_two_half_reifications_make_a_whole():
    def build(case):
        x, y, flag, opposite = *case.ints(2), *case.bools(2)
        case.post("bool_not", flag, opposite)
        case.post("int_le_imp", x, y, flag)
        case.post("int_lt_imp", y, x, opposite)

    check_reduction("duplicate constraints", build)


def parallel_sums(case):
    xs, weights, bound = case.ints(3, size=6), case.numbers(3, 1, 2), case.number(-1, 1)
    case.post("int_lin_le", weights, xs, bound)
    case.post("int_lin_le", [-w for w in weights], xs, case.number(0, 1) - bound)
    for sign in (1, -1):
        post_comparison(case, [sign * w for w in weights], xs, case.number(-3, 3))


@pytest.mark.parametrize("reduction", ["dominated constraints", "inequality pairs made equations"])
def test_parallel_sums_are_combined(reduction):
    check_reduction(reduction, parallel_sums, cases=100)


def test_disequalities_make_an_all_different():
    def build(case):
        xs = [(case.new("int", case.domain(0, 5, 5)), case.number(0, 1)) for _ in range(5)]
        for (x, p), (y, q) in combinations(xs, 2):
            if case.chance(0.95):
                case.post("int_lin_ne", [1, -1], [x, y], q - p)

    check_reduction("all-different constraints recognised", build, cases=40)
