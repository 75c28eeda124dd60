"""The linear relaxation: its bound against known ones, and its search against brute force."""

import contextlib
import random
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest

from fzn_adaptive.engine import relaxation_binding
from fzn_adaptive.engine.consistency_binding import level_counts
from fzn_adaptive.engine.engine import Outcome, Slice
from fzn_adaptive.engine.relaxation_binding import (
    Relaxed,
    relax,
    relaxation_counts,
    relaxed_distances,
)
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.root_relaxation import RootRelaxation
from fzn_adaptive.search.session import SearchEnded, open_session
from fzn_adaptive.search.solver import Solver
from support.cases import Case, spell
from support.driver import as_row, check_relaxation, seeds


def model_of(domains, constraints, goal, weights, search=""):
    """Over x0, x1 and so on. XS in a constraint stands for them all."""
    names = ", ".join(f"x{i}" for i in range(len(domains)))
    lines = [f"var {domain}: x{i};" for i, domain in enumerate(domains)]
    lines += [f"var {-(10**13)}..{10**13}: total;"]
    lines += [f"constraint {text.replace('XS', f'[{names}]')};" for text in constraints]
    lines += [f"constraint int_lin_eq({[*weights, -1]}, [{names}, total], 0);"]
    return read_text("\n".join([*lines, f"solve {search} {goal} total;"]))


def knapsack(chance, count, scale=1):
    sizes = [chance.randint(100, 1000) * scale for _ in range(count)]
    values = [size + chance.randint(0, 300) * scale for size in sizes]
    room = sum(sizes) // (2 * scale) * scale
    model = model_of(["0..1"] * count, [f"int_lin_le({sizes}, XS, {room})"], "maximize", values)
    return model, list(zip(sizes, values, strict=True)), room


def solved_root(model, entries=10**6):
    session = open_session(model, Options(no_simplify=True))
    relaxed = relax(session.engine, entries=entries, ticks=10**9)
    session.check(relaxed.outcome)
    return session, relaxed


@pytest.mark.parametrize("scale", [1, 10**6])
def test_a_knapsack_gets_dantzigs_bound(scale):
    model, items, room = knapsack(random.Random(1), 60, scale)
    most = Fraction(0)
    for size, value in sorted(items, key=lambda item: Fraction(*item)):
        most += Fraction(min(size, room), size) * value
        room -= min(size, room)
    session, relaxed = solved_root(model)
    assert -relaxed.bound == pytest.approx(most, rel=1e-5)
    assert int(most) <= -session.bound <= most * (1 + 1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_an_assignment_is_bounded_exactly_through_its_literals(seed):
    chance, size = random.Random(seed), 7
    costs = [[chance.randint(1, 99) for _ in range(size)] for _ in range(size)]
    constraints = [f"array_int_element(x{i}, {row}, x{size + i})" for i, row in enumerate(costs)]
    constraints += [f"int_ne(x{i}, x{j})" for i in range(size) for j in range(i)]
    domains = [f"1..{size}"] * size + ["1..99"] * size
    session, _ = solved_root(model_of(domains, constraints, "minimize", [0] * size + [1] * size))
    orders = permutations(range(size))
    assert session.bound == min(sum(map(list.__getitem__, costs, order)) for order in orders)


def test_a_long_row_is_not_solved_in_quadratic_time():
    session, relaxed = solved_root(knapsack(random.Random(1), 20_000)[0])
    assert relaxed.is_solved
    assert session.counts.ticks < 10**7


def test_pairs_that_exclude_each_other_make_one_row():
    pairs = [f"int_lin_le([1, 1], [x{i}, x{j}], 1)" for i in range(6) for j in range(i)]
    session, _ = solved_root(model_of(["0..1"] * 6, pairs, "maximize", [10] * 6))
    assert session.bound == -10


def test_a_pool_that_fills_up_keeps_the_rows_that_it_has():
    model = knapsack(random.Random(1), 60)[0]
    session, relaxed = solved_root(model, entries=50)
    assert relaxed.is_solved
    assert relaxation_counts(session.engine).rows == 1
    assert session.bound < solved_root(model)[0].bound
    assert session.engine.search(Slice("relaxation", restart=True)) == Outcome.SOLUTION


def test_free_search_proves_a_knapsack_by_its_relaxation():
    model, items, room = knapsack(random.Random(2), 70)
    best = {0: 0}
    for size, value in items:
        taken = {used + size: got + value for used, got in best.items() if used + size <= room}
        best |= {used: got for used, got in taken.items() if got > best.get(used, 0)}
    solver = Solver(model, Options(free_search=True))
    for _ in solver.steps():
        assert solver.engine.statistics.ticks < 10**8
    assert (solver.complete, solver.best) == (True, max(best.values()))


@pytest.mark.parametrize("guided", [False, True])
def test_wide_integers_are_not_walked_value_by_value(guided):
    rows = ["int_lin_le([2, -2, 1], XS, 1)", "int_lin_le([-2, 2, 1], XS, -1)"]
    model = model_of([f"0..{10**9}"] * 2 + ["-1..0"], rows, "minimize", [1, 1, -(10**3)])
    session = open_session(model, Options(no_simplify=True, no_learning=True))
    with contextlib.suppress(SearchEnded):
        session.check(relax(session.engine, entries=100, ticks=10**6).outcome)
        for _ in range(5):
            session.check(session.engine.search(Slice("relaxation", guided=guided, nodes=500)))
    assert 0 < session.counts.peak_depth < 200


def mixed_integer_case(seed):
    case = Case(seed)
    scale = case.random.choice([1, 1, 10**3, 10**11])
    xs = [case.new("int", range(case.number(-2, 0), case.number(2, 3))) for _ in range(6)]
    for _ in range(case.number(3, 6)):
        weights = [w * scale + case.number() for w in case.numbers(4, -9, 9)]
        row = weights, case.random.sample(xs, 4), case.number(0, 12) * scale
        if case.chance(0.7):
            case.post("int_lin_le", *row)
        else:
            case.post("int_lin_le_reif", *row, case.new("bool", (False, True)))
    case.post("array_var_int_element", xs[0], [xs[1], xs[2], case.number()], xs[3])
    case.post("int_ne", xs[4], xs[5])
    return case, xs, [w * scale + case.number() for w in case.numbers(6, -9, 9)]


def test_rows_and_reasons_hold_in_every_solution():
    checked = 0
    for seed in seeds(40):
        case = mixed_integer_case(seed)[0]
        expected = [as_row(case.variables, solution) for solution in case.solutions()]
        checked += check_relaxation(case, expected, seed, dives=20) is not None
    assert checked


@pytest.mark.parametrize("no_learning", [False, True])
def test_its_search_alone_finds_the_optimum(no_learning):
    for seed in seeds(40):
        case, xs, weights = mixed_integer_case(seed)
        totals = [sum(map(int.__mul__, weights, solution)) for solution in case.solutions()]
        goal, best = case.random.choice([("minimize", min), ("maximize", max)])
        total = f"constraint int_lin_eq({[*weights, -1]}, {spell([*xs, 'total'])}, 0);"
        text = f"var {-(10**15)}..{10**15}: total;" + case.flatzinc(f"{total} solve {goal} total;")
        model = read_text(text)
        session, found = open_session(model, Options(no_learning=no_learning)), []
        with pytest.raises(SearchEnded, match=r"EXHAUSTED$"):
            search_to_the_end(session, found)
        assert all(check(model, solution.values) is None for solution in found), text
        assert (
            [solution.objective for solution in found[-1:]] == [best(totals)]
            if totals
            else not found
        ), text


def search_to_the_end(session, found):
    session.check(relax(session.engine, entries=10**6, ticks=10**6).outcome)
    while True:
        branching = "dive" if session.counts.restarts % 3 else "relaxation"
        found += filter(None, session.run(Slice(branching, guided=len(found) % 2, conflicts=3)))


@pytest.fixture
def usual_turns(monkeypatch):
    monkeypatch.undo()


def roster(people, days, needed, most, solve):
    """Each of three shifts needs so many people a day. 0 is a day off."""
    cells = [[f"s{p}_{d}" for d in range(days)] for p in range(people)]
    lines = [f"var 0..3: {name} :: output_var;" for row in cells for name in row]
    lines += [f"var {needed}..{people}: n{d}_{s};" for d in range(days) for s in (1, 2, 3)]
    lines += [f"var {days - most}..{days}: off{p};" for p in range(people)]
    for d, column in enumerate(zip(*cells, strict=True)):
        lines += [
            f"constraint adaptive_count({spell(list(column))}, {s}, n{d}_{s});" for s in (1, 2, 3)
        ]
    lines += [f"constraint adaptive_count({spell(row)}, 0, off{p});" for p, row in enumerate(cells)]
    order = spell([name for row in cells for name in row])
    return read_text("\n".join([*lines, solve.replace("XS", order)]))


def solved(model, ticks, **options):
    solver = Solver(model, Options(**options))
    for _ in solver.steps():
        assert solver.engine.statistics.ticks < ticks
    assert solver.complete
    return solver


IN_ORDER = "solve :: int_search(XS, input_order, indomain_min, complete) satisfy;"


@pytest.mark.parametrize(
    "options",
    [{}, {"free_search": True}, {"consistency": ("lp",)}, {"heuristics": ("relaxation",)}],
    ids=str,
)
def test_a_roster_that_is_short_of_people_is_refuted_by_counting(options):
    solver = solved(roster(12, 14, 3, 10, IN_ORDER), 3 * 10**7, **options)
    assert relaxation_counts(solver.engine).conflicts > 0


@pytest.mark.parametrize("no_learning", [False, True])
def test_the_level_prunes_and_keeps_the_order_of_the_search(no_learning):
    def first_solution(level):
        options = Options(consistency=(level,), no_learning=no_learning, no_simplify=True)
        solver = Solver(roster(4, 4, 1, 3, IN_ORDER), options)
        return next(filter(None, solver.steps())).values.tolist(), solver.engine.statistics.failures

    (plain, plain_failures), (pruned, failures) = first_solution("plain"), first_solution("lp")
    assert pruned == plain
    assert failures < plain_failures / 2


@pytest.mark.parametrize("no_learning", [False, True])
def test_probes_may_follow_what_the_level_proves_at_the_root(no_learning):
    for seed in range(6):
        chance = random.Random(seed)
        values, *rows = ([chance.randint(100, 999) for _ in range(14)] for _ in range(3))
        constraints = [f"int_lin_le({row}, XS, {sum(row)})" for row in rows]
        model = model_of(["0..2"] * 14, constraints, "maximize", values)
        both = solved(model, 10**7, consistency=("bsac", "lp"), no_learning=no_learning, seed=seed)
        assert both.best == solved(model, 10**7, consistency=("lp",)).best


@pytest.mark.usefixtures("usual_turns")
def test_the_models_own_search_comes_to_use_the_level_where_it_pays():
    solver = Solver(roster(12, 12, 3, 9, IN_ORDER), Options())
    for step in solver.steps():
        assert solver.engine.statistics.ticks < 3 * 10**8
        if step:
            break
    assert level_counts(solver.engine)["lp"].calls > 0


@pytest.mark.usefixtures("usual_turns")
@pytest.mark.parametrize("order", [None, "input_order", "first_fail"])
def test_loads_are_evened_out_and_proved_so(order):
    pages, bins, loads = [2 + k * k % 7 for k in range(1, 41)], range(40), range(40, 49)
    packing = f"{spell([f'x{i}' for i in loads])}, 1, {spell([f'x{i}' for i in bins])}, {pages}"
    constraints = [f"adaptive_bin_packing({packing})"]
    constraints += [f"int_times(x{i}, x{i}, x{i + 9})" for i in loads]
    domains = ["1..9"] * 40 + ["0..163"] * 9 + ["0..26569"] * 9
    items = spell([f"x{i}" for i in bins])
    search = f":: int_search({items}, {order}, indomain_min, complete)" if order else ""
    model = model_of(domains, constraints, "minimize", [0] * 49 + [1] * 9, search)
    assert solved(model, 10**8).best == 8 * 18**2 + 19**2


def golomb_ruler(marks, *, least_distance):
    pairs = list(combinations(range(marks), 2))
    constraints = [
        f"int_lin_eq([1, -1, -1], [x{j}, x{i}, x{marks + k}], 0)" for k, (i, j) in enumerate(pairs)
    ]
    differences = spell([f"x{marks + k}" for k in range(len(pairs))])
    constraints += [f"adaptive_all_different({differences}, {{}})"]
    constraints += [f"int_lt(x{i}, x{i + 1})" for i in range(marks - 1)]
    constraints += [f"int_lin_le([1, 1, -1], [x1, x{marks - 2}, x{marks - 1}], -1)"]
    domains = ["0..0"] + [f"1..{marks**2}"] * (marks - 1)
    domains += [f"{least_distance}..{marks**2}"] * len(pairs)
    order = spell([f"x{i}" for i in range(marks)])
    goal = f":: int_search({order}, input_order, indomain_min, complete) minimize"
    return model_of(domains, constraints, goal, [int(i == marks - 1) for i in range(len(domains))])


def relaxation_ticks(model, moments, **options):
    solver = Solver(model, Options(**options))
    steps = solver.steps()
    for ticks in moments:
        while solver.engine.statistics.ticks < ticks:
            next(steps)
        yield relaxation_counts(solver.engine).ticks


@pytest.mark.usefixtures("usual_turns")
@pytest.mark.parametrize("free_search", [False, True])
def test_it_soon_costs_little_on_a_golomb_ruler(free_search):
    model = golomb_ruler(11, least_distance=-121)
    early, late = relaxation_ticks(model, [10**8, 3 * 10**8], free_search=free_search)
    assert 0 < early < 10**7
    assert late < 20 * 10**6


@pytest.mark.usefixtures("usual_turns")
def test_a_good_bound_that_prunes_nothing_gets_little_more_than_its_trial():
    """Told that distances are positive, it bounds the ruler's length of 72 by 67."""
    model = golomb_ruler(11, least_distance=1)
    early, late = relaxation_ticks(model, [25 * 10**7, 35 * 10**7], free_search=True)
    assert 0 < early < 3 * 10**7
    assert late - early < 6 * 10**6


@pytest.mark.usefixtures("usual_turns")
@pytest.mark.parametrize("bins", [8, 9])
def test_deviations_from_the_mean_load_are_proved_least(bins):
    pages = [2 + k * k % 7 for k in range(1, 41)]
    count, more = len(pages) * bins, sum(pages) % bins
    constraints = [
        f"int_lin_eq({[1] * bins}, {spell([f'x{i + b}' for b in range(bins)])}, 1)"
        for i in range(0, count, bins)
    ]
    for b in range(bins):
        terms = spell([f"x{i}" for i in range(b, count + bins, bins)])
        constraints += [f"int_lin_eq({[bins * n for n in pages] + [-1]}, {terms}, {sum(pages)})"]
        constraints += [f"int_abs(x{count + b}, x{count + bins + b})"]
    domains = ["0..1"] * count + ["-2000..2000"] * bins + ["0..2000"] * bins
    model = model_of(domains, constraints, "minimize", [0] * (count + bins) + [1] * bins)
    assert solved(model, 10**8, free_search=True).best == 2 * more * (bins - more)


def root_of_a_knapsack():
    session = open_session(knapsack(random.Random(1), 60)[0], Options())
    return session, RootRelaxation(session, insists=True)


@pytest.mark.parametrize("steps", [0, 2])
def test_it_is_given_up_when_memory_is_short(steps):
    session, root = root_of_a_knapsack()
    for _ in range(steps):
        root.advance()
    assert root.is_solved == bool(steps)
    session.engine.save_memory()
    ticks = session.counts.ticks
    while root.is_due():
        root.advance()
    assert (root.is_solved, session.counts.ticks) == (False, ticks)
    spent = relaxation_counts(session.engine).ticks
    assert session.engine.search(Slice("relaxation", restart=True)) == Outcome.SOLUTION
    assert relaxation_counts(session.engine).ticks == spent


def test_no_cuts_are_sought_against_an_outdated_solution():
    session, _ = solved_root(knapsack(random.Random(1), 60)[0])
    assert any(session.run(Slice()))
    rounds = [relax(session.engine, entries=10**6, ticks=10**6, cuts=["cover"]) for _ in range(2)]
    assert [relaxed.has_sought_cuts for relaxed in rounds] == [False, True]


def test_a_skipped_round_of_cuts_is_no_sign_of_stalling(monkeypatch):
    session, root = root_of_a_knapsack()
    sought = iter([False] * 6 + [True] * 3)
    monkeypatch.setattr(
        relaxation_binding,
        "relax",
        lambda *_, **__: Relaxed(Outcome.OK, True, True, 0, 1, next(sought)),
    )
    while not any("relaxation:" in remark for remark in session.remarks):
        root.advance()
    assert not list(sought)


def test_distances_tell_where_the_relaxation_disagrees():
    model = model_of(["0..1"] * 4, ["int_lin_le([4, 4, 4, 4], XS, 7)"], "maximize", [9, 3, 2, 1])
    session, _ = solved_root(model)
    terms = np.flatnonzero((model.lower == 0) & (model.upper == 1)).astype(np.int32)
    distances = relaxed_distances(session.engine, terms, np.array([0, 0, 1, 0]))
    assert distances.round(6).tolist() == [1, 0, 1, 0]


def test_an_integral_relaxation_is_taken_as_it_stands():
    """A transport problem, on which search alone needs thousands of conflicts."""
    size, draw = 30, random.Random(1)
    cells = [[f"x{i}_{j}" for j in range(size)] for i in range(size)]
    flat = [cell for row in cells for cell in row]
    prices = [draw.randint(1, 99) for _ in flat]
    lines = [f"var 0..40: {cell} :: output_var;" for cell in flat] + ["var int: cost;"]
    for line in *cells, *zip(*cells, strict=True):
        lines.append(f"constraint int_lin_eq({[1] * size}, [{', '.join(line)}], 100);")
    lines.append(f"constraint int_lin_eq({[*prices, -1]}, [{', '.join(flat)}, cost], 0);")
    solver = Solver(read_text("".join(lines) + "solve minimize cost;"), Options(free_search=True))
    *_, last = filter(None, solver.steps())
    assert solver.complete
    assert last.finder == "relaxation"
    assert solver.workers[0].session.counts.failures < 1000
