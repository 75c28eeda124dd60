"""The arm `orders`, and the cliques that it finds across resources."""

from itertools import combinations

import pytest

from fzn_adaptive.cli.flags import parse_words
from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.cases import Case, spell
from support.driver import all_solutions, as_row, seeds


def project(seed):
    """Five tasks on several resources. Some are optional, or have sizes that vary down to zero."""
    case = Case(seed)

    def size(low, high):
        is_variable = case.chance(0.06) and len(case.variables) < 7
        return case.new("int", range(low - 1, low + 1)) if is_variable else case.number(low, high)

    starts = [case.new("int", range(case.number(0, 2), case.number(5, 6))) for _ in range(5)]
    durations = [size(1, 2) for _ in starts]
    for _ in range(case.number(2, 4)):
        tasks = case.random.choices(range(5), k=2) if case.chance(0.1) else range(5)
        tasks = case.random.sample(tasks, case.number(2, len(tasks)))
        own = [durations[task] if case.chance(0.9) else case.number(0, 2) for task in tasks]
        present = [case.bool() if case.chance(0.04) else True for _ in tasks]
        times = [starts[task] for task in tasks], own
        if case.chance(0.3):
            case.post("adaptive_disjunctive", *times, present, case.chance(0.5))
        else:
            demands = [size(1, 4) for _ in tasks]
            case.post("adaptive_cumulative", *times, demands, present, size(5, 5))
    for _ in range(case.number(0, 2)):
        case.post("int_lin_le", [1, -1], case.random.sample(starts, 2), case.number(-2, 0))
    return case


@pytest.fixture(scope="module")
def projects():
    return [(case, case.solutions()) for case in map(project, seeds(40))]


def ordering_solver(text, seed, **options):
    """The tasks are ordered before any search, which would soon end on so small a model."""
    solver = Solver(read_text(text), Options(seed=seed, restart_scale=1, **options))
    return solver, solver.engine.order_tasks()[1]


@pytest.mark.parametrize("no_learning", [False, True])
def test_no_schedule_is_lost(projects, no_learning):
    ordered = 0
    for seed, (case, solutions) in enumerate(projects):
        text = case.flatzinc("solve satisfy;", case.variables)
        solver, pairs = ordering_solver(text, seed, heuristics=("orders",), no_learning=no_learning)
        expected = sorted({as_row(case.variables, solution) for solution in solutions})
        assert all_solutions(solver, case.variables) == expected, text
        ordered += pairs > 0
    assert ordered > len(projects) / 2


@pytest.mark.parametrize("threads", [1, 2])
def test_the_optimum_is_proved(projects, threads):
    for seed, (case, solutions) in enumerate(projects):
        weights = case.numbers(5, -2, 9)
        totals = [sum(w * x for w, x in zip(weights, s, strict=False)) for s in solutions]
        terms = spell([*case.variables[:5], "total"])
        text = "var -999..999: total;\n" + case.flatzinc(
            f"constraint int_lin_eq({spell([*weights, -1])}, {terms}, 0);\nsolve minimize total;"
        )
        options = Options(heuristics=("orders",), seed=seed, restart_scale=1, threads=threads)
        solver = Solver(read_text(text), options)
        for _ in solver.steps():
            pass
        assert (solver.complete, solver.best) == (True, min(totals, default=None)), text


def quarrel(count, horizon):
    """Each two tasks need a resource that holds only one of them."""
    lines = [f"var 0..{horizon - 2}: s{i} :: output_var;" for i in range(count)]
    lines += [
        f"constraint adaptive_cumulative([s{i}, s{j}], [2, 2], [2, 2], [true, true], 3);"
        for i, j in combinations(range(count), 2)
    ]
    return "\n".join([*lines, "solve satisfy;"])


@pytest.mark.parametrize(("horizon", "outcome"), [(23, Outcome.EXHAUSTED), (24, Outcome.OK)])
def test_a_clique_across_resources_sees_an_overload_without_search(horizon, outcome):
    solver = Solver(read_text(quarrel(12, horizon)), Options(no_simplify=True))
    assert solver.engine.prepare() == Outcome.OK
    assert solver.engine.order_tasks()[0] == outcome


def test_free_search_refutes_such_an_overload():
    solver = Solver(read_text(quarrel(14, 27)), Options())
    solver.engine.expire_after(20_000_000)
    assert not any(solver.steps())
    assert solver.complete


def test_a_model_without_tasks_has_no_such_arm():
    model = read_text("var 1..3: x :: output_var; solve satisfy;")
    solver = Solver(model, Options())
    list(solver.steps())
    assert "orders" not in solver.arms()
    warnings = Solver(model, parse_words(["--heuristic", "orders"])[0]).session.warnings
    assert any("no cumulative or disjunctive" in warning for warning in warnings)
