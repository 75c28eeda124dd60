import pytest

from support.driver import check_constraint
from support.strengths import at_strength

STRENGTHS = ["value", "bounds", "domain"]


def post_all_different(case, exempt=frozenset(), annotation=""):
    count = case.number(0, 6)
    items = case.ints(count, -1, count + case.number(-2, 1) + (count < 2))
    case.post("adaptive_all_different", items, exempt, annotation=annotation)


@pytest.mark.parametrize("strength", STRENGTHS)
def test_all_different(strength):
    check_constraint(post_all_different, prepare=at_strength(strength))


@pytest.mark.parametrize("strength", STRENGTHS)
def test_all_different_with_exempt_values(strength):
    def build(case):
        post_all_different(case, frozenset(case.numbers(case.number(1, 2), -2, 3)))

    check_constraint(build, cases=40, prepare=at_strength(strength))


@pytest.mark.parametrize("exempt", [frozenset(), frozenset({0})])
def test_domain_annotation_gives_domain_consistency(exempt):
    check_constraint(
        lambda case: post_all_different(case, exempt, "domain"), domain_consistent=True
    )


@pytest.mark.parametrize("strength", STRENGTHS)
def test_all_different_on_far_values(strength):
    def build(case):
        items = [case.far_int(size=3) for _ in range(4)]
        case.post("adaptive_all_different", items, case.constant_set())

    check_constraint(build, cases=30, prepare=at_strength(strength))


@pytest.mark.parametrize("strength", STRENGTHS)
def test_inverse(strength):
    def build(case):
        count, f_first, g_first = case.number(0, 4), case.number(), case.number()
        f = case.ints(count, g_first - case.chance(0.3), g_first + count - 1, size=5)
        g = case.ints(count + case.chance(0.1), f_first, f_first + count, size=5)
        case.post("adaptive_inverse", f, f_first, g, g_first)

    check_constraint(build, cases=40, prepare=at_strength(strength))


def test_permutation_that_is_its_own_inverse():
    def build(case):
        partners = case.ints(5, 1, 5, size=5)
        case.post("adaptive_inverse", partners, 1, partners, 1)

    check_constraint(build, cases=30, prepare=at_strength("domain"))


@pytest.mark.parametrize("strength", ["value", "bounds"])
def test_all_different_on_domains_too_wide_for_holes(strength):
    def build(case):
        wide = case.new("int", range(case.number(-1, 1), 10_100))
        # Root propagation cannot see that one of the two limits holds.
        low = case.new("bool", (False, True))
        case.post("int_le_reif", wide, 1, low)
        case.post("int_le_imp", wide, 4, high := case.new("bool", (False, True)))
        case.post("bool_xor", low, high, True)
        case.post("adaptive_all_different", [wide, *case.ints(3, -1, 3)], frozenset())

    check_constraint(build, cases=3, prepare=at_strength(strength))
