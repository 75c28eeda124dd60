"""The passes on clauses and gates."""

import pytest

from support.presolve import check_reduction


def flags(case, count, hidden=0.0):
    """Booleans, of which some are introduced, and some are literals of an integer."""
    x = case.new("int", case.domain(-2, 3, 4))
    made = [case.new("bool", (False, True)) for _ in range(count)]
    for flag in made:
        if case.chance(hidden):
            case.introduced.add(flag)
        if case.chance(0.15):
            relation = case.random.choice(["int_le_reif", "int_eq_reif", "int_ne_imp"])
            case.post(relation, x, case.random.choice(x.values), flag)
    return made


def post_clause(case, pool, size, output=None):
    chosen = case.random.choices(pool, k=size)
    cut = case.number(0, size)
    if output is None:
        case.post("bool_clause", chosen[:cut], chosen[cut:])
    else:
        name = case.random.choice(["array_bool_or", "array_bool_and"])
        case.post(name + case.random.choice(["", "", "", "_imp"]), chosen, output)


def test_cycles_of_implications_are_merged():
    def build(case):
        pool = flags(case, 6, hidden=0.3)
        cycle = case.random.sample(pool, case.number(2, 4))
        for premise, conclusion in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            if case.chance(0.7):
                case.post("bool_le", premise, conclusion)
            else:
                case.post("array_bool_or", [premise, case.random.choice(pool)], conclusion)
        for _ in range(case.number(0, 4)):
            post_clause(case, pool, 2)
        if case.chance(0.4):
            case.post("bool_lin_le", [1, 1, 1], case.random.sample(pool, 3), 1)

    check_reduction("equivalent literals", build)


@pytest.mark.parametrize("reduction", ["clauses subsumed", "clauses strengthened"])
def test_clauses_are_subsumed(reduction):
    def build(case):
        pool = flags(case, 5, hidden=0.2)
        for _ in range(case.number(6, 12)):
            post_clause(case, pool, case.number(2, 4))
        if case.chance(0.6):
            post_clause(case, pool, 2, case.random.choice(pool))
        if case.chance(0.3):
            case.post("bool_lin_eq", [1, 1, 1], case.random.sample(pool, 3), 1)

    check_reduction(reduction, build)


@pytest.mark.parametrize(("gates", "clauses"), [(0, 10), (3, 4), (5, 1)])
def test_booleans_are_eliminated(gates, clauses):
    def build(case):
        pool = flags(case, 8 - gates, hidden=0.5)
        for _ in range(gates):
            output = case.new("bool", (False, True))
            if case.chance(0.8):
                case.introduced.add(output)
            post_clause(case, pool + [output] * case.chance(0.1), case.number(2, 3), output)
            pool.append(output)
        for _ in range(clauses):
            post_clause(case, pool, case.number(2, 4))

    check_reduction("Booleans eliminated", build)
