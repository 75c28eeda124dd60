import pytest

from support.driver import check_constraint
from support.strengths import at_strength


def small(case):
    return case.int(-1, 3, size=4)


def far(case):
    return case.far_int(size=3)


ITEMS = pytest.mark.parametrize("item", [small, far])


def draw(case, item, most=4):
    return [item(case) for _ in range(case.number(0, most))]


@ITEMS
def test_count(item):
    def build(case):
        value = item(case) if case.chance(0.6) else case.number(-1, 3)
        case.post("adaptive_count", draw(case, item), value, case.int(-1, 4))

    check_constraint(build)


@ITEMS
def test_global_cardinality(item):
    def build(case):
        cover = case.numbers(case.number(0, 4), -1, 3)
        counts = case.ints(len(cover), 0, 3, size=3)
        case.post("adaptive_global_cardinality", draw(case, item), cover, counts)

    check_constraint(build)


@ITEMS
@pytest.mark.parametrize("strength", ["value", "domain"])
def test_nvalue(item, strength):
    def build(case):
        case.post("adaptive_nvalue", draw(case, item, 5), case.int(-1, 5))

    check_constraint(build, cases=40, prepare=at_strength(strength))


def test_nvalue_of_items_that_share_few_values():
    def build(case):
        case.post("adaptive_nvalue", case.ints(6, 0, 7, size=3), case.int(2, 5))

    check_constraint(build, cases=40)


@pytest.mark.parametrize("unit", [1, 2**59])
def test_bin_packing(unit):
    def build(case):
        first, count = case.number(), case.number(0, 3)
        bins = case.ints(case.number(0, 4), first - case.chance(0.2), first + max(count - 1, 0))
        weights = [unit * weight for weight in case.numbers(len(bins), -1, 3)]
        loads = [
            case.int(-1, 5, size=7) if unit == 1 else case.new("int", range(0, 4 * unit, unit))
            for _ in range(count)
        ]
        case.post("adaptive_bin_packing", loads, first, bins, weights)

    check_constraint(build, cases=40)


@ITEMS
def test_global_cardinality_by_flow(item):
    def build(case):
        cover = case.numbers(case.number(0, 4), -1, 3)
        counts = case.ints(len(cover), 0, 3, size=3)
        items = draw(case, item, 5)
        case.post("adaptive_global_cardinality", items, cover, counts, annotation="domain")

    check_constraint(build)


def test_global_cardinality_is_domain_consistent_on_request():
    def build(case):
        cover = case.random.sample(range(-1, 4), case.number(2, 5))
        counts = [case.random.choice([0, 1, 1, 1, 2]) for _ in cover]
        items = [case.new("int", case.domain(-1, 4, 4)) for _ in range(case.number(4, 6))]
        case.post("adaptive_global_cardinality", items, cover, counts, annotation="domain")

    check_constraint(build, cases=90, domain_consistent=True)
