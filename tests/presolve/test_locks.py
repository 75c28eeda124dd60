"""The passes that lose solutions by what locks each variable."""

import pytest

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.flatzinc.reader import read_text
from support.presolve import check_reduction, solutions_of


def introduce(case, kind, values):
    case.introduced.add(result := case.new(kind, values))
    return result


def post_inequality(case, xs, suffixes=("", "", "_imp", "_reif")):
    terms, suffix = case.random.sample(xs, case.number(2, 3)), case.random.choice(suffixes)
    control = [case.bool()] if suffix else []
    case.post(
        f"int_lin_le{suffix}", case.numbers(len(terms), -3, 3), terms, case.number(), *control
    )


def total_of(case, weights, terms):
    """Its bounds are now and then too tight to be implied, or it has a hole."""
    values = [getattr(term, "values", [term]) for term in terms]
    parts = [[weight * value for value in own] for weight, own in zip(weights, values, strict=True)]
    low, high = sum(map(min, parts)), sum(map(max, parts))
    holes = [value for value in (low, high, case.number(low, high)) if case.chance(0.15)]
    total = introduce(case, "int", sorted(set(range(low, high + 1)) - set(holes)) or [low])
    case.post("int_lin_eq", [*weights, -1], [*terms, total], 0)
    return total


def test_variables_move_as_far_as_their_locks_allow():
    def build(case):
        xs = case.ints(4)
        for _ in range(2):
            post_inequality(case, xs)

    check_reduction("variables fixed by their locks", build)


def test_variables_move_until_an_inequality_might_fail():
    def build(case):
        xs, sign = case.ints(3, -6, 6, size=7), case.random.choice([-1, 1])
        for side in (sign, -sign):
            weights = [side * weight for weight in case.numbers(3, 1, 2)]
            case.post("int_lin_le", weights, xs, case.number(0, 12))

    check_reduction("bounds tightened by their locks", build, cases=100)


def test_far_values_move_too():
    def build(case):
        post_inequality(case, [case.far_int(2**60) for _ in range(3)])

    check_reduction("variables fixed by their locks", build)


def test_locks_pass_through_definitions():
    def build(case):
        x, y, z = case.ints(3, -2, 2, size=3)
        post_inequality(case, [x, y, z], [""])
        result = introduce(case, "int", range(case.number(-4, -1), case.number(2, 5)))
        case.post(
            *case.random.choice(
                [
                    *((f"int_{name}", x, y, result) for name in ("times", "min", "max")),
                    ("int_abs", x, result),
                    ("int_max", x, result, result),
                    ("array_var_int_element", case.int(1, 3), [x, y, 1], result),
                    ("adaptive_all_different", [x, y, result], frozenset()),
                ]
            )
        )
        return total_of(case, case.numbers(2, -2, 2), [result, z])

    check_reduction("variables fixed by their locks", build, cases=200)


def test_single_implications_become_equivalences():
    def build(case):
        x, flags = case.int(), case.bools(4)
        for _ in range(case.number(3, 5)):
            chosen, split = case.random.sample(flags, case.number(2, 3)), case.number(0, 2)
            case.post("bool_clause", chosen[:split], chosen[split:])
        for flag in flags[:2]:
            case.post(f"int_{case.random.choice(['le', 'eq', 'ne'])}_imp", x, case.number(), flag)

    check_reduction("implications made equivalences", build, cases=150)


def test_dominated_variables_are_bounded():
    def build(case):
        xs = [case.int(0, case.number(1, 3), size=4) for _ in range(4)]
        sign, name = case.random.choice([-1, 1]), case.random.choice(["le", "le", "eq"])
        weights = [sign * weight for weight in case.numbers(4, 1, case.number(1, 2))]
        case.post(f"int_lin_{name}", weights, xs, sign * case.number(1, 4))
        if case.chance(0.5):
            post_inequality(case, xs)
        return total_of(case, case.numbers(4, 1, 3), xs)

    check_reduction("dominated variables bounded", build, cases=200)


def test_reifications_are_weakened():
    def build(case):
        xs, flags = case.ints(3, size=4), [introduce(case, "bool", (False, True)) for _ in range(4)]
        case.post("adaptive_all_different", xs, frozenset())
        for flag in flags[:3]:
            name, terms = case.random.choice(["le", "le", "eq", "ne"]), case.random.sample(xs, 2)
            case.post(
                f"int_lin_{name}_reif", case.numbers(2, -2, 2), terms, case.number(-1, 1), flag
            )
        case.post(f"array_bool_{case.random.choice(['or', 'and'])}", flags[:2], flags[3])
        for _ in range(case.number(1, 2)):
            chosen, split = case.random.sample(flags, 3), case.number(0, 3)
            case.post("bool_clause", chosen[:split], chosen[split:])
        if case.chance(0.3):
            case.post("set_in_imp", xs[0], case.constant_set(), flags[0])
        if case.chance(0.3):
            case.post("bool2int", flags[1], cost := introduce(case, "int", (0, 1)))
            return total_of(case, [3, 1], [cost, xs[0]])
        return None

    check_reduction("reifications weakened to half", build, cases=150)


@pytest.mark.parametrize(("domain", "optimum", "fixed"), [("0..99", 3, True), ("7..99", 7, False)])
def test_locks_pass_only_through_implied_bounds(domain, optimum, fixed):
    model = read_text(
        f"""var 1..9: x; var 2..9: y; var 1..9: z; var 2..9: top; var {domain}: cost;
        constraint int_max(x, y, top);
        constraint int_lin_eq([1, 1, -1], [top, z, cost], 0);
        solve minimize cost;"""
    )
    compiled = Compiled(model, "a best solution")
    assert ("variables fixed by their locks" in compiled.reductions) == fixed
    assert solutions_of(compiled)[-1][model.objective] == optimum


def test_no_variable_moves_to_an_open_bound():
    model = read_text("var int: x; var int: y; constraint int_lt(x, y); solve satisfy;")
    compiled = Compiled(model, "a best solution")
    assert not compiled.reductions
    assert solutions_of(compiled, 1)
