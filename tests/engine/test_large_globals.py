"""The propagators for large globals: by brute force on small cases, and their work on large."""

from itertools import permutations

import numpy as np
import pytest

from fzn_adaptive.engine.engine import Engine, Outcome
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.cases import Case
from support.driver import all_solutions, check_case, check_constraint, flat_terms, seeds


def sizes(case, count, low, high):
    return [
        case.int(low, high, 3) if case.chance(0.2) else case.number(low, high) for _ in range(count)
    ]


def presences(case, count):
    return [case.bool() if case.chance(0.2) else True for _ in range(count)]


def all_different(case):
    exempt = case.constant_set(0, 2) if case.chance(0.4) else frozenset()
    case.post("adaptive_all_different", case.ints(case.number(2, 5), -1, 4, 5), exempt)


def inverse(case):
    count, first, second = case.number(1, 4), case.number(), case.number()
    forth, back = (case.ints(count, low, low + count - 1, 5) for low in (second, first))
    case.post("adaptive_inverse", forth, first, forth if case.chance(0.1) else back, second)


def successors(case):
    count, first = case.number(1, 6), case.number()
    if case.chance(0.3):
        return [
            case.new("int", range(first, first + min(count, 5))) for _ in range(min(count, 5))
        ], first
    return case.ints(count, first - case.chance(0.2), first + count - 1, size=5), first


def circuit(case):
    case.post("adaptive_circuit", *successors(case))


def subcircuit(case):
    case.post("adaptive_subcircuit", *successors(case))


def cardinality(case):
    cover = case.numbers(case.number(0, 4), -2, 4)
    items = case.ints(case.number(1, 4), -1, 3)
    case.post("adaptive_global_cardinality", items, cover, case.ints(len(cover), 0, 3, size=3))


def nvalue(case):
    case.post("adaptive_nvalue", case.ints(case.number(0, 5), -1, 4), case.int(1, 4, 2))


def bin_packing(case):
    first, count = case.number(), case.number(1, 3)
    bins = case.ints(case.number(0, 4), first - case.chance(0.2), first + count - 1)
    loads = case.ints(count, -1, 5, size=7)
    case.post("adaptive_bin_packing", loads, first, bins, case.numbers(len(bins), 0, 3))


def element(case):
    items = case.ints(case.number(1, 4), size=3)
    for _ in range(case.number(1, 2)):
        case.post("array_var_int_element", case.int(0, 4), items, case.int())


def cumulative(case):
    count = case.number(2, 5)
    tasks = case.ints(count, -1, 5), sizes(case, count, 0, 4), sizes(case, count, 0, 2)
    case.post("adaptive_cumulative", *tasks, presences(case, count), case.int(1, 4, 2))


def equal_tasks(case):
    """They share what is remembered about a shape."""
    starts = [case.new("int", range(case.number(0, 1), case.number(4, 6))) for _ in range(5)]
    case.post("adaptive_cumulative", starts, [case.number(2, 3)] * 5, [1] * 5, [True] * 5, 2)


def disjunctive(case):
    count = case.number(2, 4)
    tasks = case.ints(count, -3, 5, 5), sizes(case, count, 0, 3), presences(case, count)
    case.post("adaptive_disjunctive", *tasks, case.chance(0.5))


def diffn(case):
    count = case.number(2, 4)
    places = [case.ints(count, -1, 2, 3 if count < 4 else 2) for _ in "xy"]
    case.post(
        "adaptive_diffn", *places, *(sizes(case, count, 0, 3) for _ in "xy"), case.chance(0.5)
    )


def boxes_among_obstacles(case):
    """Lines with many obstacles, which are remembered, and one box that covers many cells."""
    cells = case.random.sample([(x, y) for x in range(3) for y in range(10)], 20)
    xs, ys = ([cell[axis] for cell in cells] for axis in (0, 1))
    xs += [case.new("int", range(3)) for _ in "ab"] + [3]
    ys += [case.new("int", range(10)) for _ in "ab"] + [0]
    widths, heights = [1] * 22 + [1], [1] * 20 + [case.number(1, 2)] * 2 + [10**4]
    arguments = (xs, ys, widths, heights) if case.chance(0.5) else (ys, xs, heights, widths)
    case.post("adaptive_diffn", *arguments, True)


def value_precede(case):
    chain = case.random.sample(range(-1, 5), 3) if case.chance(0.5) else [0, 1, 2, 3]
    case.post("adaptive_value_precede_chain", chain, case.ints(case.number(0, 5), -1, 4, 5))


def seq_precede(case):
    case.post("adaptive_seq_precede_chain", case.ints(case.number(0, 5), 0, 4, 5))


def extremes(case):
    items = case.ints(case.number(1, 4))
    case.post("array_int_maximum", case.int(), items)
    case.post(
        case.random.choice(["adaptive_arg_max", "adaptive_arg_min"]), items, 1, case.int(0, 4)
    )


def optional_copies(case):
    starts, copies, present = case.ints(3, 0, 4), case.ints(3, 0, 4), case.bools(3)
    for link in zip(starts, copies, present, strict=True):
        case.post("int_eq_imp", *link)
    case.post("adaptive_disjunctive", copies, [2, 1, 2], present, True)


def several_screens(case):
    items = case.ints(4, 0, 5, 6)
    case.post("adaptive_all_different", items, frozenset())
    case.post("adaptive_cumulative", items, case.numbers(4, 1, 3), [1] * 4, [True] * 4, 2)
    case.post("adaptive_global_cardinality", items, [1, 3], case.ints(2, 0, 1))


def far_values(case):
    items = [case.far_int(2**60 - 2, 3) for _ in range(3)]
    lengths = [case.random.choice([1, 2, 2**59]) for _ in items]
    match case.number(0, 3):
        case 0:
            case.post("adaptive_cumulative", items, lengths, [1, 1, 1], [True] * 3, 2)
        case 1:
            case.post("adaptive_diffn", items, items[::-1], lengths, lengths[::-1], True)
        case 2:
            case.post("adaptive_nvalue", items, case.int(1, 3))
        case _:
            case.post("adaptive_global_cardinality", items, [0, 2**62], case.ints(2, 0, 2))


@pytest.mark.parametrize(
    ("build", "cases"),
    [
        *((build, 40) for build in (all_different, inverse, circuit, subcircuit, cardinality)),
        *((build, 40) for build in (nvalue, bin_packing, element, cumulative, disjunctive, diffn)),
        *((build, 30) for build in (value_precede, seq_precede, extremes)),
        (optional_copies, 12),
        (equal_tasks, 6),
        (boxes_among_obstacles, 4),
        (several_screens, 20),
        (far_values, 30),
    ],
)
def test_small_case_as_if_large(build, cases, monkeypatch):
    monkeypatch.setattr(Engine, "all_large", True)
    check_constraint(build, cases=cases)


@pytest.mark.parametrize("value", ["indomain_min", "indomain_median", "indomain_reverse_split"])
@pytest.mark.parametrize("variable", ["first_fail", "smallest", "dom_w_deg", "random_order"])
def test_annotated_search_as_if_large(variable, value, monkeypatch):
    monkeypatch.setattr(Engine, "all_large", True)
    for seed in seeds(6):
        case = Case(seed)
        several_screens(case)
        names = ", ".join(each.name for each in case.variables if each.kind == "int")
        search = f"solve :: int_search([{names}], {variable}, {value}, complete) satisfy;"
        check_case(case, seed=3 * seed, solve=search)


def test_first_fail_takes_the_smallest_domain_in_a_large_model(monkeypatch):
    monkeypatch.setattr(Engine, "all_large", True)
    model = read_text(
        """var 1..9: a; var 1..7: b; var 1..8: c;
        array [1..3] of var int: xs :: output_array([1..3]) = [a, b, c];
        constraint adaptive_all_different(xs, {});
        solve :: int_search(xs, first_fail, indomain_min, complete) satisfy;"""
    )
    solution = next(step for step in Solver(model, Options()).steps() if step)
    assert solution.values[model.outputs[0].terms].tolist() == [3, 1, 2]


@pytest.mark.parametrize("predicate", ["adaptive_circuit", "adaptive_subcircuit"])
def test_large_sparse_graph(predicate):
    """Four nodes choose among four long paths."""
    case, heads = Case(0), range(1, 2101, 525)
    arcs = [case.new("int", heads) if node % 525 == 0 else node + 1 for node in range(1, 2101)]
    case.post(predicate, arcs, 1)
    model = read_text(case.flatzinc())
    tours = [dict(zip(order, order[1:] + order[:1], strict=True)) for order in permutations(heads)]
    expected = sorted({tuple(tour[head] for head in heads) for tour in tours})
    solver = Solver(model, Options())
    terms = flat_terms(model, case.variables)
    outcome = solver.engine.audit(terms, np.array(expected), dives=9, domain_consistent=False)
    assert outcome == Outcome.OK
    assert all_solutions(Solver(model, Options()), case.variables) == expected


def test_long_cover_and_small_domains():
    for seed in seeds(2):
        case = Case(seed)
        items = case.ints(3, -1, 3) + list(range(10, 760))
        counts = case.ints(3, 0, 2) + [1] * 750
        case.post("adaptive_global_cardinality", items, [0, 1, 3, *range(10, 760)], counts)
        check_case(case, seed=3 * seed, dives=4)


def large_model(name, n):
    xs, ys = ([f"{letter}{i}" for i in range(n)] for letter in "xy")
    numbers = [[1 + i * step % 7 for i in range(n)] for step in (3, 5)]
    most, call = {
        "all_different": (n, [xs, "{}"]),
        "circuit": (n, [xs, 1]),
        "subcircuit": (n, [xs, 1]),
        "inverse": (n, [xs, 1, ys, 1]),
        "nvalue": (n, [xs, n // 2]),
        "global_cardinality": (n, [xs, list(range(1, n // 2)), [2] * (n // 2 - 1)]),
        "bin_packing": (n, [ys, 1, xs, numbers[0]]),
        "cumulative": (7 * n, [xs, *numbers, ["true"] * n, 10]),
        "disjunctive": (7 * n, [xs, numbers[0], ["true"] * n, "true"]),
        "diffn": (n, [xs, ys, *numbers, "true"]),
    }[name]
    other = {"diffn": "1..30", "bin_packing": "0..9"}.get(name, f"1..{n}")
    lines = [f"var 1..{most}: {x};" for x in xs] + [f"var {other}: {y};" for y in ys]
    arguments = ", ".join(map(str, call)).replace("'", "")
    return read_text("\n".join([*lines, f"constraint adaptive_{name}({arguments});solve satisfy;"]))


@pytest.mark.parametrize(
    "name",
    [
        *("all_different", "circuit", "subcircuit", "inverse", "nvalue", "global_cardinality"),
        *("bin_packing", "cumulative", "disjunctive", "diffn"),
    ],
)
def test_work_grows_about_linearly(name):
    def work(n):
        model = large_model(name, n)
        solver = Solver(model, Options(heuristics=("guided",)), first_only=True)
        solution = next(step for step in solver.steps() if step)
        assert check(model, solution.values) is None
        counts = solver.counts()
        assert counts["bool_variables"] <= 3 * n
        return counts["ticks"]

    assert work(4400) < 6 * work(1100)
