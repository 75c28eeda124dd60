"""The propagators that a solve learns for groups of constraints."""

import contextlib
from itertools import product

import numpy as np
import pytest

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine import groups_binding as binding
from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.engine.relaxation_binding import CUT_FAMILIES, relax
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search import groups
from fzn_adaptive.search.session import SearchEnded
from fzn_adaptive.search.solver import Solver
from support.cases import Case, evaluate
from support.driver import as_row, check_case, flat_terms, seeds


def quotient(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1) if b else None


FUNCTIONS = {
    "int_times": lambda a, b: a * b,
    "int_div": quotient,
    "int_mod": lambda a, b: a - b * quotient(a, b) if b else None,
    "int_max": max,
    "int_min": min,
}


class Expressions:
    """Random definitions over a few variables, each with the values that it can take."""

    def __init__(self, case, inputs, stretch):
        self.case, self.stretch = case, stretch
        self.terms = [case.new("int", case.domain(-5, 6, 9)) for _ in range(inputs)]
        pairs = product(*(x.values for x in self.terms))
        self.points = [dict(zip(self.terms, pair, strict=True)) for pair in pairs]

    def operand(self):
        return self.case.random.choice(self.terms[-3:] + self.terms[:2])

    def define(self, function, *arguments):
        results = [function(*(evaluate(a, point) for a in arguments)) for point in self.points]
        kept = [(p, r) for p, r in zip(self.points, results, strict=True) if r is not None]
        kept = [(p, r) for p, r in kept if abs(r) < 2**60]
        result = self.case.new("int", sorted({r for _, r in kept} | {0}))
        self.points = [point | {result: value} for point, value in kept]
        self.case.introduced.add(result)
        self.terms.append(result)
        return result

    def grow(self):
        case, a, b = self.case, self.operand(), self.operand()
        kind = case.random.choice([*FUNCTIONS, "int_times", "sum", "sum", "abs", "pow", "element"])
        if kind == "sum":
            u, v, constant = case.number(-3, 3) * self.stretch, *case.numbers(2, -3, 3)
            divisor = case.random.choice([1, 1, 1, -1, 2])

            def solve(a, b):
                total = u * a + v * b - constant
                return None if total % divisor else total // divisor

            case.post("int_lin_eq", [u, v, -divisor], [a, b, self.define(solve, a, b)], constant)
        elif kind == "abs":
            case.post("int_abs", a, self.define(abs, a))
        elif kind == "pow":
            exponent = case.number(2, 3)
            case.post("int_pow", a, exponent, self.define(pow, a, exponent))
        elif kind == "element":
            items = case.numbers(5, -9, 9)
            result = self.define(lambda i: items[i - 1] if 1 <= i <= len(items) else None, a)
            case.post("array_int_element", a, items, result)
        else:
            b = case.number() if case.chance(0.15) else b
            case.post(kind, a, b, self.define(FUNCTIONS[kind], a, b))


def random_group(seed, inputs=2):
    case = Case(seed)
    expressions = Expressions(case, inputs, stretch=10**10 if seed % 7 == 0 else 1)
    for _ in range(case.number(2, 5)):
        expressions.grow()
    summands = expressions.terms[-case.number(2, 3) :]
    weights = [case.random.choice([-3, -1, 1, 1, 2]) for _ in summands]
    point = case.random.choice(expressions.points or [dict.fromkeys(summands, 0)])
    bound = sum(weight * point[x] for weight, x in zip(weights, summands, strict=True))
    rest = case.ints(case.number(0, 2), -9, 9)
    arguments = [weights + case.numbers(len(rest), -3, 3), summands + rest, bound]
    predicate = "int_lin_" + case.random.choice(["le", "le", "eq", "ne"])
    if suffix := case.random.choice(["", "", "_reif", "_imp"]):
        arguments.append(case.bool())
    case.post(predicate + suffix, *arguments)
    return case


def learn_all(solver, then=None):
    """Returns how many groups got a propagator."""
    engine, learned = solver.engine, 0
    with contextlib.suppress(SearchEnded):
        outcome, count = binding.find_groups(engine, 10**9)
        solver.session.check(outcome)
        for shape in range(count):
            learned += binding.learn_shape(engine, shape)[1]
            if then:
                then(engine, shape)
    return learned


def test_random_groups_keep_their_solutions_and_give_valid_reasons():
    fates = (binding.promote_shape, binding.promote_shape, None, binding.withdraw_shape)
    learned = []
    for seed in seeds(200):

        def prepare(solver, fate=fates[seed // 4 % 4]):
            learned.append(learn_all(solver, fate) > 0)

        check_case(random_group(seed), seed=seed, prepare=prepare, consistency=("plain",))
    assert sum(learned) > len(learned) / 4


def test_random_groups_give_valid_cuts():
    for seed in seeds(100):
        case = random_group(seed, inputs=1)
        goal = f"{('minimize', 'maximize')[seed % 2]} {case.variables[-1 - seed % 3].name}"
        if case.variables[-1 - seed % 3].kind != "int":
            continue
        model = read_text(case.flatzinc(f"solve {goal};"))
        solver = Solver(Compiled(model), Options(heuristics=("annotation",)))
        if seed % 4 < 2:
            relax(solver.engine, entries=10**6, ticks=10**6, cuts=())
        learn_all(solver)
        for _ in range(3):
            relax(solver.engine, entries=10**6, ticks=10**6, cuts=CUT_FAMILIES)
        expected = [as_row(case.variables, solution) for solution in case.solutions()]
        rows = np.array(expected, np.int64).reshape(len(expected), len(case.variables))
        terms = flat_terms(model, case.variables)
        outcome = solver.engine.audit(terms, rows, dives=6, domain_consistent=False)
        assert outcome == Outcome.OK or not expected


def test_the_envelope_tightens_the_relaxation():
    """Three x * (100 - x), where the x add up to 60, are greatest at x = 20."""
    items = ["var 0..30000: total;"]
    for i in range(3):
        items += [f"var 0..100: x{i};", f"var 0..100: y{i} :: is_defined_var;"]
        items.append(f"var 0..10000: p{i} :: is_defined_var;")
    for i in range(3):
        items.append(f"constraint int_lin_eq([1, 1], [x{i}, y{i}], 100);")
        items.append(f"constraint int_times(x{i}, y{i}, p{i});")
    items.append("constraint int_lin_le([1, 1, 1], [x0, x1, x2], 60);")
    items.append("constraint int_lin_eq([1, 1, 1, -1], [p0, p1, p2, total], 0);")
    text = "\n".join([*items, "solve maximize total;"])
    bounds = []
    for learns in (False, True):
        compiled = Compiled(read_text(text), simplify=False)
        solver = Solver(compiled, Options(heuristics=("annotation",)))
        assert not learns or learn_all(solver)
        for _ in range(3):
            relax(solver.engine, entries=10**6, ticks=10**6, cuts=())
        bounds.append(-solver.session.root_bound())
    assert bounds[0] > bounds[1] == 4800


def bowls(centres, width, solve="solve minimize z;", most=10**6):
    """Each (x - centre)² - (x - centre) y + y² is at most z, and neighbours' y add up to 90."""
    items = [f"var 0..{most}: z :: output_var;"]
    posts = []
    for i, centre in enumerate(centres):
        items += [f"var 0..{width}: {name}{i} :: output_var;" for name in "xy"]
        items += [f"var -{most}..{most}: {name}{i} :: is_defined_var;" for name in "dabc"]
        posts += [
            f"int_lin_eq([1, -1], [x{i}, d{i}], {centre})",
            f"int_times(d{i}, d{i}, a{i})",
            f"int_times(d{i}, y{i}, b{i})",
            f"int_times(y{i}, y{i}, c{i})",
            f"int_lin_le([1, -1, 1, -1], [a{i}, b{i}, c{i}, z], 0)",
            f"int_lin_le([-1, -1], [y{i}, y{(i + 1) % len(centres)}], -90)",
        ]
    return read_text("\n".join([*items, *(f"constraint {post};" for post in posts), solve]))


def test_shifted_copies_share_a_shape_and_reach_the_hull():
    solver = Solver(bowls([3, 10, 20], 100), Options())
    _, count = binding.find_groups(solver.engine, 10**9)
    assert count == 1
    assert binding.describe_shapes(solver.engine, 1)[0].groups == 3

    solver = Solver(bowls([0], 100), Options())
    before = solver.session.root_bound()
    assert learn_all(solver) == 1
    least = min(x * x - x * y + y * y for x in range(101) for y in range(45, 101))
    assert before < solver.session.root_bound() == least


def test_domains_that_are_too_wide_are_left_alone():
    solver = Solver(bowls([0], 10**9, most=3 * 10**18), Options())
    assert learn_all(solver) == 0


@pytest.fixture
def eager(monkeypatch):
    """Learns after the first conflicts, and judges soon after."""
    monkeypatch.setattr(groups, "FIRST_REVIEW_TICKS", 0)
    monkeypatch.setattr(groups, "_TRIAL_CONFLICTS", 0)


def solve(model, **options):
    solver = Solver(model, Options(**options))
    found = [step.values for step in solver.steps() if step]
    assert solver.complete
    assert all(check(model, values) is None for values in found)
    return solver


RING, RING_OPTIMUM = range(0, 75, 3), 1519


def test_an_ordinary_solve_learns_and_gains():
    plain = solve(bowls(RING, 300), consistency=("plain",))
    learning = solve(bowls(RING, 300))
    assert plain.best == learning.best == RING_OPTIMUM
    assert "groupsLearned" not in plain.statistics()
    assert learning.statistics()["groupsKept"] == len(RING)
    assert learning.counts()["failures"] < plain.counts()["failures"] / 2


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("options", [{"threads": 3}, {"no_learning": True}, {"free_search": True}])
def test_the_optimum_is_the_same(options):
    solver = solve(bowls(RING, 300), **options)
    assert solver.best == RING_OPTIMUM
    assert solver.statistics()["groupsLearned"]


@pytest.mark.usefixtures("eager")
def test_what_does_not_pay_is_withdrawn(monkeypatch):
    monkeypatch.setattr(groups, "_LEAST_FRUITFUL", float("inf"))
    solver = solve(bowls(RING, 300))
    assert solver.best == RING_OPTIMUM
    statistics = solver.statistics()
    assert (statistics["groupsLearned"], statistics["groupsKept"]) == (len(RING), 0)
