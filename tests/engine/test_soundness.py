"""Mechanisms that only large or long searches set in motion, each against a known answer."""

from itertools import accumulate, combinations, permutations

import pytest

from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search import portfolio, worker
from fzn_adaptive.search.solver import Solver
from support.loops import ignore_creep

FIRST_REDUCTION = 2000  # clauses


def solve(lines, **options):
    """The solver once it has ended, and the outputs of each solution."""
    solver = Solver(read_text("\n".join(lines)), Options(**options))
    terms = [output.terms[0] for output in solver.model.outputs]
    return solver, [tuple(step.values[terms].tolist()) for step in solver.steps() if step]


def test_a_wide_sum_that_probing_narrows_loses_no_solution():
    digits = [f"d{i}" for i in range(5)]
    variables = [f"var 0..9: {digit} :: output_var;" for digit in digits]
    variables += [f"var 0..{2**61}: {name};" for name in "xy"]
    constraints = [
        f"constraint int_lin_eq([1, -1, 1, 1, 1, 1, 1], [x, y, {', '.join(digits)}], 0);"
    ]
    # Only probing sees these bounds.
    for name, most in {"x": 5000, **dict.fromkeys(digits, 5)}.items():
        variables += [f"var bool: {role}_{name};" for role in ("case", "tight", "loose")]
        constraints += [
            f"constraint int_le_reif({name}, {most - 1}, tight_{name});",
            f"constraint int_le_reif({name}, {most}, loose_{name});",
            f"constraint bool_clause([tight_{name}, case_{name}], []);",
            f"constraint bool_clause([loose_{name}], [case_{name}]);",
        ]
    solver, found = solve([*variables, *constraints, "solve satisfy;"])
    assert solver.complete
    assert len(found) == len(set(found)) == 6**5


def one_machine(durations, slack):
    """Declarations and constraints. The domains are wide enough for transient bound literals."""
    horizon = sum(durations) + slack
    variables = [f"var 0..{horizon - d}: s{i} :: output_var;" for i, d in enumerate(durations)]
    constraints = []
    for i, j in combinations(range(len(durations)), 2):
        variables += [f"var bool: b{i}_{j};", f"var bool: b{j}_{i};"]
        constraints.append(f"constraint bool_clause([b{i}_{j}, b{j}_{i}], []);")
        constraints += [
            f"constraint int_lin_le_reif([1, -1], [s{a}, s{b}], {-durations[a]}, b{a}_{b});"
            for a, b in [(i, j), (j, i)]
        ]
    return variables, constraints


def tight_schedules(durations):
    for order in permutations(range(len(durations))):
        starts = accumulate((durations[task] for task in order), initial=0)
        yield tuple(start for _, start in sorted(zip(order, starts, strict=False)))


@pytest.mark.parametrize("no_learning", [False, True])
@pytest.mark.parametrize("arms", [("vsids",), ("vsids", "dom-wdeg", "annotation")])
def test_enumeration_outlasts_clause_reductions(arms, no_learning):
    durations = [1009 + 137 * i * i for i in range(6 if no_learning else 7)]
    variables, constraints = one_machine(durations, slack=0)
    lines = [*variables, *constraints, "solve satisfy;"]
    solver, found = solve(lines, heuristics=arms, no_learning=no_learning, restart_scale=10)
    assert solver.complete
    assert sorted(found) == sorted(tight_schedules(durations))
    assert no_learning or solver.engine.statistics.nogoods > 2 * FIRST_REDUCTION


@pytest.mark.parametrize("cost", ["0..10000000", "int"])
@pytest.mark.parametrize("arms", [("vsids", "core"), ("core", "guided", "probing", "lns-random")])
def test_sums_posted_between_reductions_keep_the_optimum(monkeypatch, arms, cost):
    monkeypatch.setattr(worker, "WARM_UP_TICKS", 0)
    monkeypatch.setattr(portfolio, "SHORTEST_TURN", 20_000)
    durations = [1009 + 137 * i * i for i in range(8)]
    weights = [2 + i * i // 2 for i in range(8)]
    variables, constraints = one_machine(durations, slack=5000)
    starts = ", ".join(f"s{i}" for i in range(8))
    lines = [*variables, f"var {cost}: cost;", "var int: idle;", *constraints]
    lines += [f"constraint int_lin_eq({[*weights, -1]}, [{starts}, cost], 0);"]
    lines += (
        ["constraint int_le(cost, idle);"] if cost == "int" else ["constraint int_eq(idle, 0);"]
    )
    solver, _ = solve([*lines, "solve minimize cost;"], heuristics=arms, bandit="round-robin")
    assert solver.complete
    # Smith's rule: by rising ratio of duration to weight.
    order = sorted(range(8), key=lambda task: durations[task] / weights[task])
    times = accumulate((durations[task] for task in order), initial=0)
    assert solver.best == sum(
        weights[task] * time for task, time in zip(order, times, strict=False)
    )
    assert solver.engine.statistics.nogoods > FIRST_REDUCTION
    assert solver.arms()["core"].work > 0


def test_the_root_trail_is_forgotten_within_one_propagation(monkeypatch):
    """The bounds creep one by one, for more than the million entries that the root keeps."""
    ignore_creep(monkeypatch)
    n = 700_000
    solver, found = solve(
        [
            f"var 0..{n + 9}: x :: output_var;",
            f"var 0..{n + 9}: y :: output_var;",
            "var bool: passed :: output_var;",
            f"constraint int_le_reif({n // 2}, x, passed);",
            f"constraint int_lin_eq([{n + 1}, {-n}], [x, y], -1);",
            "solve satisfy;",
        ]
    )
    assert solver.complete
    assert found == [(n - 1, n, 1)]
    assert solver.engine.statistics.propagations > 2**20


@pytest.mark.parametrize("no_learning", [False, True])
def test_a_long_creep_below_the_root_is_condensed(no_learning, monkeypatch):
    """With z = 0 the equation has no solution, which its bounds find out one step at a time."""
    ignore_creep(monkeypatch)
    text = """
        var 0..1: z :: output_var; var 0..3000000: x :: output_var; var 0..3000000: y;
        var bool: far;
        constraint int_lin_eq([2, -4, 1], [x, y, z], 1);
        constraint int_le_reif(1000, x, far);
        solve :: int_search([z, x], input_order, indomain_max, complete) minimize z;
    """
    solver = Solver(read_text(text), Options(no_learning=no_learning, no_simplify=True))
    z, x = (output.terms[0] for output in solver.model.outputs)
    assert [(s.values[z], s.values[x]) for s in solver.steps() if s] == [(1, 3000000)]
    assert solver.complete
