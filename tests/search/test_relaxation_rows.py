"""The rows and cuts of each kind of constraint: they hold in every solution, and they bound."""

import random
from itertools import combinations, permutations, product

import pytest

from fzn_adaptive.engine.engine import VALUE_LIMIT, Engine, Outcome
from fzn_adaptive.engine.relaxation_binding import CUT_FAMILIES, relax, relaxation_counts
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.session import open_session
from support.cases import Case, spell
from support.driver import as_row, check_relaxation, seeds


def integers(case, count, low, high):
    return [case.new("int", range(low, high + 1)) for _ in range(count)]


def add_total(case, xs, low=-9, high=9):
    """A weighted sum, which `check_relaxation` may take for the objective."""
    weights = case.numbers(len(xs), low, high)
    reaches = [
        sorted((w * x.values[0], w * x.values[-1])) for w, x in zip(weights, xs, strict=True)
    ]
    total = case.new("int", range(sum(r[0] for r in reaches), sum(r[1] for r in reaches) + 1))
    case.post("int_lin_eq", [*weights, -1], [*xs, total], 0)
    return total


def knapsacks(case):
    xs = integers(case, 8, 0, 1)
    for _ in range(2):
        weights = case.numbers(8, -5, 30)
        case.post("int_lin_le", weights, xs, sum(weights) // 2)
    return add_total(case, xs, -30, -1)


def general_integers(case):
    xs = integers(case, 4, -1, 3)
    scale = case.random.choice([1, 1, 1000, 10**9])
    for _ in range(3):
        weights = [w * scale + case.number() for w in case.numbers(4, -9, 9)]
        case.post("int_lin_le", weights, xs, case.number(3, 15) * scale)
    return add_total(case, xs)


def conflict_graph(case):
    xs = integers(case, 18, 0, 1)
    for pair in combinations(xs, 2):
        if case.chance(0.55):
            case.post("int_lin_le", [1, 1], list(pair), 1)
    return add_total(case, xs, -4, -3)


def circuit(case):
    size = 6
    successors = integers(case, size, 0, size - 1)
    for pair in combinations(successors, 2):
        case.post("int_ne", *pair)
    case.post(case.random.choice(["adaptive_circuit", "adaptive_subcircuit"]), successors, 0)
    # Costs that favour two triangles.
    stays = []
    for node in (0, 1, 3, 4):
        stays += integers(case, 1, 0, 1)
        costs = [int(other // 3 != node // 3 or other == node) for other in range(size)]
        index = case.new("int", range(1, size + 1))
        case.post("int_lin_eq", [1, -1], [index, successors[node]], 1)
        case.post("array_int_element", index, costs, stays[-1])
    return add_total(case, stays, 1, 3)


def resource(case):
    starts = [case.new("int", range(case.number(0, 1), case.number(5, 6))) for _ in range(3)]
    durations = [case.new("int", (1, 2)), case.number(1, 3), case.number(1, 3)]
    present = [True, True, case.new("bool", (False, True)) if case.chance(0.5) else True]
    if case.chance(0.5):
        case.post("adaptive_disjunctive", starts, durations, present, True)
    else:
        capacity = case.new("int", (3, 4)) if case.chance(0.5) else 4
        case.post("adaptive_cumulative", starts, durations, [2, 2, 2], present, capacity)
    if case.chance(0.5):
        return add_total(case, starts, -1, 4)
    makespan = case.new("int", range(9))
    for start, duration in zip(starts, durations, strict=True):
        case.post("int_lin_le", [1, 1, -1], [start, duration, makespan], -case.number(0, 1))
    return makespan


def optional_tasks(case):
    """More than fit before their deadlines."""
    starts = [case.new("int", range(case.number(0, 1), 4)) for _ in range(4)]
    durations = case.numbers(4, 1, 3)
    present = [case.new("bool", (False, True)) for _ in starts]
    if case.chance(0.5):
        case.post("adaptive_disjunctive", starts, durations, present, True)
    else:
        capacity = case.new("int", (2, 3))
        case.post("adaptive_cumulative", starts, durations, [2] * 4, present, capacity)
    taken = [case.new("int", (0, 1)) for _ in starts]
    for flag, number in zip(present, taken, strict=True):
        case.post("bool2int", flag, number)
    return add_total(case, taken, -5, -1)


def powers(case):
    xs, results = integers(case, 2, case.number(-3, 0), 6), []
    case.post("int_lin_le", [-1, -1], xs, -case.number(3, 8))
    for x in xs:
        exponent = case.number(2, 3)
        results.append(case.new("int", sorted({value**exponent for value in x.values} | {2, 3})))
        case.post("int_pow", x, exponent, results[-1])
    return add_total(case, results, 1, 2)


def different_values(case):
    xs = [case.new("int", range(case.number(0, 1), case.number(5, 7))) for _ in range(4)]
    case.post("adaptive_all_different", xs, frozenset())
    return add_total(case, xs)


def automata(case):
    xs = integers(case, 6, 1, 3)
    for scope in (xs, case.random.sample(xs, 4)):
        transitions = [case.random.choice([0, 1, 1, 2, 2, 3, 3]) for _ in range(9)]
        case.post("adaptive_regular", scope, 3, transitions, 1, frozenset({1, 2}))
    return add_total(case, xs)


def tables(case):
    xs = integers(case, 5, 0, 3)
    for size in (4, 3, 3):
        cells = case.numbers(size * case.number(4, 8) * size**2 // 3, 0, 3)
        case.post("adaptive_table", case.random.sample(xs, size), cells)
    return add_total(case, xs)


def check(build, count, cuts):
    """Returns how many cuts were made."""
    made = 0
    for seed in seeds(count):
        case = Case(seed)
        solve = f"minimize {build(case).name}"
        expected = [as_row(case.variables, solution) for solution in case.solutions()]
        counts = check_relaxation(case, expected, seed, dives=4, cuts=cuts, solve=solve)
        made += counts.cuts if counts else 0
    return made


@pytest.mark.parametrize(
    ("family", "build"),
    [
        *product(("gomory", "mir", "zero-half"), (knapsacks, general_integers)),
        ("gomory", conflict_graph),
        ("gomory", automata),
        ("cover", knapsacks),
        ("clique", conflict_graph),
        ("zero-half", conflict_graph),
    ],
)
def test_no_general_cut_excludes_a_solution(family, build):
    assert check(build, 20, (family,)) > 0


@pytest.mark.parametrize(
    ("build", "count"),
    [(circuit, 6), (resource, 40), (optional_tasks, 6), (powers, 20), (different_values, 8)],
)
def test_no_cut_of_a_constraint_excludes_a_solution(build, count):
    assert check(build, count, ()) > 0


def root_bound(declarations, constraints, weights, terms, cuts=()):
    """On the least weighted sum."""
    lines = [f"var {domain}: {name};" for name, domain in declarations.items()]
    lines += [f"var {-(10**9)}..{10**9}: total;", *(f"constraint {text};" for text in constraints)]
    lines += [f"constraint int_lin_eq({[*weights, -1]}, {spell([*terms, 'total'])}, 0);"]
    model = read_text("\n".join([*lines, "solve minimize total;"]))
    session = open_session(model, Options(no_simplify=True))
    for families in [(), *[cuts] * 5]:
        assert (
            session.check(relax(session.engine, entries=10**6, ticks=10**8, cuts=families).outcome)
            == Outcome.OK
        )
    return session.bound


def names(prefix, count):
    return [f"{prefix}{i}" for i in range(count)]


def test_squares_are_bounded_by_an_even_split():
    xs, squares = names("x", 9), names("s", 9)
    domains = dict.fromkeys(xs, "0..1000") | dict.fromkeys(squares, "0..1000000")
    constraints = [f"int_times({x}, {x}, {s})" for x, s in zip(xs, squares, strict=True)]
    constraints += [f"int_lin_eq({[1] * 9}, {spell(xs)}, 1630)"]
    assert root_bound(domains, constraints, [1] * 9, squares) == 8 * 181**2 + 182**2


def test_a_product_lies_in_its_envelope():
    domains = {"x": "2..10", "y": "-3..7", "z": "-99..99"}
    least = min(x * y - 4 * x - 5 * y for x in (2, 10) for y in (-3, 7))
    assert root_bound(domains, ["int_times(x, y, z)"], [1, -4, -5], ["z", "x", "y"]) == least


def test_an_absolute_value_lies_below_its_chord():
    domains = {"x": "-4..10", "z": "0..99"}
    assert root_bound(domains, ["int_abs(x, z)"], [-7, 3], ["z", "x"]) == -40


def test_a_maximum_is_at_most_the_sum_of_its_items():
    xs = names("x", 3)
    domains = dict.fromkeys([*xs, "z"], "0..9")
    constraints = [f"array_int_maximum(z, {spell(xs)})"]
    assert root_bound(domains, constraints, [-1, 2, 2, 2], ["z", *xs]) == 0


@pytest.mark.parametrize("most", [9, 10**6])
def test_different_values_have_a_least_sum(most):
    xs = names("x", 6)
    constraints = [f"adaptive_all_different({spell(xs)}, {{}})"]
    bound = root_bound(dict.fromkeys(xs, f"1..{most}"), constraints, range(1, 7), xs)
    assert bound == sum(weight * (7 - weight) for weight in range(1, 7))


@pytest.mark.parametrize("rows", [12, 600])
def test_a_table_is_bounded_by_its_best_row(rows):
    chance, xs, weights = random.Random(rows), names("x", 5), [3, -2, 5, -7, 1]
    table = [[chance.randint(0, 9) for _ in xs] for _ in range(rows)]
    constraints = [f"adaptive_table({spell(xs)}, {[cell for row in table for cell in row]})"]
    least = min(sum(map(int.__mul__, weights, row)) for row in table)
    assert root_bound(dict.fromkeys(xs, "0..9"), constraints, weights, xs) == least


def test_an_automaton_is_bounded_by_its_shortest_path():
    xs = names("x", 12)
    no_three_working_days = [1, 2, 2, 1, 3, 3, 1, 0, 0]
    constraints = [f"adaptive_regular({spell(xs)}, 3, {no_three_working_days}, 1, 1..3)"]
    assert root_bound(dict.fromkeys(xs, "1..3"), constraints, [-1] * 12, xs) == -(8 * 3 + 4)


def test_loads_of_bins_share_out_the_weight():
    bins, loads = names("b", 7), names("l", 3)
    domains = dict.fromkeys(bins, "1..3") | dict.fromkeys([*loads, "most"], "0..99")
    constraints = [f"adaptive_bin_packing({spell(loads)}, 1, {spell(bins)}, {list(range(3, 10))})"]
    constraints += [f"array_int_maximum(most, {spell(loads)})"]
    assert root_bound(domains, constraints, [1], ["most"]) == 42 // 3


def test_subtours_are_cut_off():
    places = [0, 1, 3, 50, 52, 55, 90, 91]
    successors, legs = names("s", 8), names("d", 8)
    domains = dict.fromkeys(successors, "1..8") | dict.fromkeys(legs, "0..99")
    constraints = [f"adaptive_circuit({spell(successors)}, 1)"]
    for place, successor, leg in zip(places, successors, legs, strict=True):
        distances = [abs(place - other) for other in places]
        constraints += [f"array_int_element({successor}, {distances}, {leg})"]
    assert root_bound(domains, constraints, [1] * 8, legs) == 2 * 91


def test_a_machine_gets_the_completion_times_of_smiths_rule():
    starts, durations, weights = names("s", 5), [4, 2, 7, 3, 5], [1, 3, 2, 6, 4]
    constraints = [f"adaptive_disjunctive({spell(starts)}, {durations}, {spell([True] * 5)}, true)"]
    least = min(
        sum(weights[job] * sum(durations[j] for j in order[:i]) for i, job in enumerate(order))
        for order in permutations(range(5))
    )
    assert root_bound(dict.fromkeys(starts, "0..99"), constraints, weights, starts) == least


@pytest.mark.parametrize("is_large", [False, True])
def test_the_makespan_leaves_room_for_the_energy(is_large, monkeypatch):
    monkeypatch.setattr(Engine, "all_large", is_large)
    starts, durations, demands = names("s", 6), [4, 2, 7, 3, 5, 6], [2, 2, 1, 2, 1, 2]
    domains = dict.fromkeys([*starts, "end", "makespan"], "0..99")
    tasks = f"{spell(starts)}, {durations}, {demands}, {spell([True] * 6)}"
    constraints = [f"adaptive_cumulative({tasks}, 4)", "int_lin_le([1, -1], [end, makespan], -10)"]
    constraints += [
        f"int_lin_le([1, -1], [{s}, end], {-d})" for s, d in zip(starts, durations, strict=True)
    ]
    assert root_bound(domains, constraints, [1], ["makespan"]) == 11 + 10


@pytest.mark.parametrize("family", ["gomory", "zero-half"])
def test_an_odd_cycle_is_cut(family):
    xs = names("x", 7)
    constraints = [f"int_lin_le([1, 1], [{x}, {xs[i - 1]}], 1)" for i, x in enumerate(xs)]
    model = dict.fromkeys(xs, "0..1"), constraints, [-100] * 6 + [-101], xs
    assert (root_bound(*model), root_bound(*model, cuts=(family,))) == (-350, -301)


@pytest.mark.parametrize("family", ["gomory", "mir", "cover"])
def test_a_knapsack_is_cut(family):
    xs = names("x", 4)
    constraints = [f"int_lin_le([50, 41, 43, 12], {spell(xs)}, 100)"]
    model = dict.fromkeys(xs, "0..1"), constraints, [-100, -90, -91, -1], xs
    assert root_bound(*model) < root_bound(*model, cuts=(family,)) <= -191


def test_a_row_with_huge_coefficients_does_not_refuse_the_model():
    xs, most = names("x", 8), 10**9
    domains = {"b": "0..2"} | dict.fromkeys([*xs, "z"], f"{-most}..{most}")
    constraints = [
        f"int_lin_eq([{most - 50 - i}, -1], [b, {x}], {most - i})" for i, x in enumerate(xs)
    ]
    lines = [f"var {domain}: {name};" for name, domain in domains.items()]
    lines += [f"constraint {text};" for text in constraints]
    lines += [f"constraint array_int_maximum(z, {spell(xs)}); solve maximize z;"]
    session = open_session(read_text("\n".join(lines)), Options())
    assert relax(session.engine, entries=1000, ticks=10**6).outcome == Outcome.OK


def test_no_cut_rests_on_an_open_bound():
    """The model has solutions, but only beyond 64 bits."""
    zs, near = names("z", 3000), f"{VALUE_LIMIT - 9}..{VALUE_LIMIT - 1}"
    lines = [f"var {near}: y; var {near}: w;", *(f"var int: {z};" for z in zs)]
    lines += [f"constraint int_le({VALUE_LIMIT - 100}, {z});" for z in zs]
    lines += [f"constraint adaptive_all_different({spell(['y', *zs])}, {{}});"]
    model = read_text("\n".join([*lines, "constraint int_le(w, y); solve maximize w;"]))
    session = open_session(model, Options())
    assert relax(session.engine, entries=1000, ticks=10**6).outcome != Outcome.EXHAUSTED


def test_a_full_pool_takes_no_cuts():
    xs = names("x", 6)
    lines = [f"var 1..{10**6}: {x};" for x in xs] + [f"var 0..{10**8}: total;"]
    lines += [f"constraint adaptive_all_different({spell(xs)}, {{}});"]
    lines += [f"constraint int_lin_eq([1, 2, 3, 4, 5, 6, -1], {spell([*xs, 'total'])}, 0);"]
    model = read_text("\n".join([*lines, "solve minimize total;"]))
    for entries in (1, 1000):
        engine = open_session(model, Options(no_simplify=True)).engine
        assert relax(engine, entries=entries, ticks=10**6).is_solved
        assert (relaxation_counts(engine).cuts > 0) == (entries > 1)


def test_all_families_together_exclude_no_solution():
    assert sum(
        check(build, 8, CUT_FAMILIES) for build in (knapsacks, resource, different_values, tables)
    )
