"""No-overlap constraints that were spelt pair by pair."""

from itertools import combinations

import pytest

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.session import open_session
from support.cases import Case
from support.presolve import check_reduction, solutions_of

SPELLINGS = ["reified", "half-reified", "negation", "big-M"]


def post_pair(case, spelling, starts, gaps, hidden, big=30):
    """Returns the variables that it made."""
    (x, y), (d, e) = starts, gaps
    if spelling == "big-M":
        made = [case.new("int", (0, 1))]
        case.post("int_lin_le", [1, -1, big], [x, y, *made], big - d)
        case.post("int_lin_le", [1, -1, -big], [y, x, *made], -e)
    else:
        made = [case.new("bool", (False, True)) for _ in range(2)]
        name = "int_lin_le_reif" if spelling == "reified" else "int_lin_le_imp"
        case.post(name, [1, -1], [x, y], -d, made[0])
        case.post(name, [1, -1], [y, x], -e, made[1])
        case.post(*(("bool_not", *made) if spelling == "negation" else ("bool_clause", made, [])))
    if hidden:
        case.introduced.update(made)
    return made


def plain_starts(case):
    return [case.new("int", sorted({0, 4, *case.domain(0, 4, 3)})) for _ in range(2)]


def test_opposite_precedences_share_a_literal():
    def build(case):
        starts = [case.far_int(), case.int(size=7)] if case.chance(0.3) else plain_starts(case)
        for _ in range(2):
            spelling = case.random.choice(SPELLINGS[:2])
            made = post_pair(case, spelling, starts, case.numbers(2, -1, 2), case.chance(0.5))
        if case.chance(0.3):
            case.post("bool_clause", [made[0], case.bool()], [])

    check_reduction("order literals merged", build)


@pytest.mark.parametrize("spelling", [*SPELLINGS, "mixed"])
def test_cliques_become_disjunctives(spelling):
    def build(case):
        tasks = []
        for _ in range(4):
            values = [0, *case.random.sample(range(1, 6), 2), 6]
            tasks.append((case.new("int", sorted(values)), case.number(1, 2)))
        for (x, d), (y, e) in combinations(tasks, 2):
            gaps = d + case.chance(0.15), e - case.chance(0.04)
            own = case.random.choice(SPELLINGS) if spelling == "mixed" else spelling
            big = 30 if case.chance(0.95) else 5
            made = post_pair(case, own, (x, y), gaps, case.chance(0.8), big)
        if own != "big-M" and case.chance(0.5):
            case.post("int_le_imp", tasks[0][0], 3, made[0])
        return tasks[0][0]

    check_reduction("no-overlap constraints recognised", build, cases=12)


def machine(spelling, hidden, with_global=False):
    case = Case(0)
    tasks = [(case.new("int", range(40)), duration) for duration in range(1, 7)]
    for (x, d), (y, e) in combinations(tasks, 2):
        post_pair(case, spelling, (x, y), (d, e), hidden, big=100)
    if with_global:
        case.post("adaptive_disjunctive", *map(list, zip(*tasks, strict=True)), [True] * 6, True)
    shown = [variable for variable in case.variables if variable not in case.introduced]
    return Compiled(read_text(case.flatzinc(shown=shown)))


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_private_order_literals_are_eliminated(spelling):
    size = machine(spelling, hidden=True).size
    assert (size.booleans, size.constraints) == (0, 1)


@pytest.mark.parametrize("spelling", SPELLINGS[1:])
def test_the_engine_adopts_order_literals_that_stay(spelling):
    shown, hidden = (open_session(machine(spelling, h), Options()) for h in (False, True))
    assert shown.counts.propagators == hidden.counts.propagators


def test_a_disjunctive_is_not_repeated():
    assert "no-overlap constraints recognised" not in machine("reified", False, True).reductions


def test_setup_times_leave_the_pairs_as_they_are():
    case = Case(0)
    for setup, pair in enumerate(combinations([case.new("int", range(99)) for _ in range(5)], 2)):
        post_pair(case, "reified", pair, (2 + setup, 12 - setup), hidden=True)
    reductions = Compiled(read_text(case.flatzinc())).reductions
    assert reductions["order literals merged"] == 10
    assert "no-overlap constraints recognised" not in reductions


def test_starts_without_bounds_are_kept_apart():
    case = Case(0)
    for pair in combinations([case.new("int", (7, 8, 9)) for _ in range(4)], 2):
        post_pair(case, "reified", pair, (2, 3), hidden=True)
    model = read_text(case.flatzinc().replace("{7, 8, 9}", "int"))
    assert solutions_of(Compiled(model, "a best solution"), 1)
