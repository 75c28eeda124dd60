"""Models that program their own restarts. Those in MiniZinc need its newest version."""

import random
from itertools import product

import pytest

from fzn_adaptive import solve
from fzn_adaptive.search.meta import on_restart
from support.command import COMPLETE, UNKNOWN, UNSATISFIABLE, parse_answer
from support.minizinc import driver_of, minizinc, write_configuration

FLAGS = [(), ("-f",), ("-p", "2"), ("-f", "-p", "3"), ("--no-learning",), ("--no-simplify",)]


@pytest.fixture
def run(tmp_path):
    def run(text, *flags):
        path = tmp_path / "model.mzn"
        path.write_text('include "experimental/on_restart.mzn";\n' + text)
        solver = write_configuration(tmp_path)
        output = minizinc("--solver", solver, *flags, path, driver=driver_of("newest"))
        return parse_answer(output, "", 0)

    return run


@pytest.mark.parametrize("flags", FLAGS[:3])
def test_each_run_sees_the_last_solution_of_each_type(run, flags):
    answer = run(
        """
        var 1..9: x; var bool: b; var set of 1..9: s;
        predicate step() =
            if status() = START then x = 1 /\\ b /\\ s = {}
            else x = sol(x) + 2 /\\ b != sol(b) /\\ s = sol(s) union {x} /\\ s != last_val(s) endif
            /\\ (x = 7 -> complete());
        solve :: on_restart("step") satisfy;
        """,
        "-a",
        *flags,
    )
    assert [(s["x"], s["b"], s["s"]) for s in answer.solutions] == [
        ("1", "true", "{}"),
        ("3", "false", "3..3"),
        ("5", "true", "{3,5}"),
        ("7", "false", "{3,5,7}"),
    ]
    assert answer.status == COMPLETE


@pytest.mark.parametrize("flags", [(), ("-f",), ("--no-learning",)])
def test_last_values_come_from_refuted_runs_too(run, flags):
    answer = run(
        """
        var 0..20: turn; var 0..20: x; var 0..20: y; var bool: odd;
        var bool: refuted = (status() = UNSAT);
        constraint x + y = turn /\\ x = y /\\ x != 2;
        predicate step() =
            if status() = START then turn = 0 /\\ not odd
            else turn = last_val(turn) + 1 /\\ odd != last_val(odd) endif
            /\\ (turn = 7 -> complete());
        solve :: on_restart("step") satisfy;
        output ["turn = \\(turn);\\nrefuted = \\(refuted);\\nodd = \\(odd);\\n"];
        """,
        "-a",
        *flags,
    )
    assert [tuple(s.values()) for s in answer.solutions] == [
        ("0", "false", "false"),
        ("2", "true", "false"),
        ("6", "true", "false"),
    ]
    assert answer.status == COMPLETE


@pytest.mark.parametrize("flags", [(), ("-f",)])
def test_a_lexicographic_search_written_in_the_model(run, flags):
    answer = run(
        """
        var 0..9: a; var 0..9: b; var 1..2: stage;
        constraint a + b >= 11 /\\ 2 * a != b - 5;
        predicate lex() =
            if status() = START then stage = 1
            elseif status() = UNSAT /\\ last_val(stage) = 2 then complete() /\\ a < sol(a)
            else stage = last_val(stage) + (status() = UNSAT)
                /\\ if stage = 1 then a < sol(a) else a = sol(a) /\\ b < sol(b) endif
            endif;
        solve :: on_restart("lex") :: int_search([a, b], input_order, indomain_max) satisfy;
        """,
        "-a",
        *flags,
    )
    assert (answer.values("a")[-1], answer.values("b")[-1], answer.status) == (3, 8, COMPLETE)


@pytest.mark.parametrize("flags", [(), ("-f",), ("-p", "2")])
@pytest.mark.parametrize("search", ["basic_lns(keep(6))", "round_robin([keep(9), keep(3)])"])
def test_the_librarys_neighbourhood_searches_end_with_the_optimum(run, search, flags):
    answer = run(
        f"""
        array[1..7] of var 0..3: x;
        var int: gain :: output = sum(i in 1..7)((i * i mod 5 + 1) * x[i]);
        constraint sum(i in 1..7)(i * x[i]) <= 31;
        predicate keep(int: n) =
            forall(i in 1..7)(uniform_on_restart(1, 10) <= n -> x[i] = sol(x[i]));
        predicate step() = {search};
        solve :: on_restart("step") :: restart_constant(10)
            :: int_search(x, input_order, indomain_min) maximize gain;
        """,
        *flags,
    )
    best = max(
        sum((i * i % 5 + 1) * v for i, v in enumerate(x, 1))
        for x in product(range(4), repeat=7)
        if sum(i * v for i, v in enumerate(x, 1)) <= 31
    )
    assert (answer.values("gain")[-1], answer.status) == (best, COMPLETE)


COUNTER = """
var 1..9: x;
predicate step() = x = if status() = START then 1 else sol(x) + 1 endif /\\ {};
solve :: on_restart("step") {};
"""


@pytest.mark.parametrize("flags", [(), ("-f",)])
@pytest.mark.parametrize(
    ("rule", "goal", "last", "status"),
    [
        ("(x = 3 -> complete())", "maximize x", 3, None),
        ("(x = 9 -> complete())", "maximize x", 9, COMPLETE),
        ("x != 4", "maximize x", 3, None),
        ("x != 4", "satisfy", 3, None),
        ("x != 1 /\\ (status() = UNSAT -> complete() /\\ x * x = 5)", "satisfy", 0, UNKNOWN),
    ],
)
def test_the_end_of_the_runs_proves_nothing_by_itself(run, rule, goal, last, status, flags):
    answer = run(COUNTER.format(rule, goal), "-a", *flags)
    assert (answer.values("x"), answer.status) == (list(range(1, last + 1)), status)


def neighbourhood_model(rng, goal):
    """Returns FlatZinc, and the solutions. A neighbourhood is so small that the runs get stuck."""
    rows = [([rng.randint(-3, 3) for _ in range(4)], rng.randint(-4, 5)) for _ in range(3)]
    gains = [rng.randint(-4, 4) for _ in range(4)]
    items = ["var 1..5: status; var bool: first; var -99..99: gain :: output_var;"]
    items += [
        f"var 0..2: x{i} :: output_var; var 0..2: s{i}; var 0..3: u{i};"
        f"var bool: same{i}; var bool: free{i};"
        for i in range(4)
    ]
    calls = ["fzn_on_restart_status(status)", "int_eq_reif(status, 1, first)"]
    calls += [f"int_lin_le({weights}, [x0, x1, x2, x3], {bound})" for weights, bound in rows]
    calls += [f"int_lin_eq({[*gains, -1]}, [x0, x1, x2, x3, gain], 0)"]
    for i in range(4):
        calls += [
            f"fzn_on_restart_sol_int(x{i}, s{i})",
            f"fzn_on_restart_uniform_int({int(i > 1)}, 3, u{i})",
            f"int_eq_reif(u{i}, 0, free{i})",
            f"int_eq_imp(x{i}, s{i}, same{i})",
            f"bool_clause([first, free{i}, same{i}], [])",
        ]
    text = "\n".join([*items, *(f"constraint {call};" for call in calls), f"solve {goal};"])

    def dot(weights, x):
        return sum(w * v for w, v in zip(weights, x, strict=True))

    points = (x for x in product(range(3), repeat=4) if all(dot(w, x) <= b for w, b in rows))
    return text, {(dot(gains, x), *x) for x in points}


@pytest.mark.parametrize("flags", FLAGS)
@pytest.mark.parametrize("goal", ["maximize gain", "satisfy"])
def test_random_neighbourhoods_lose_nothing(goal, flags, monkeypatch):
    monkeypatch.setattr(on_restart, "_PATIENCE", 30)
    for seed in range(6):
        text, solutions = neighbourhood_model(random.Random(f"{seed}{flags}"), goal)
        result = solve(text, ["-a", *flags])
        found = [tuple(solution.values()) for solution in result.solutions]
        if not solutions:
            assert (result.status, found) == ("unsatisfiable", [])
        elif goal == "satisfy":
            assert (result.status, sorted(found)) == ("all solutions", sorted(solutions))
        else:
            assert (result.status, result.objective) == ("optimal", max(solutions)[0])
            assert set(found) <= solutions


def test_draws_cover_their_range_and_follow_the_seed():
    text = """
        var 3..7: u :: output_var;
        constraint fzn_on_restart_uniform_int(3, 7, u);
        solve satisfy;
    """
    orders = [[s["u"] for s in solve(text, ["-a", "-r", seed]).solutions] for seed in "1123"]
    assert all(sorted(order) == [3, 4, 5, 6, 7] for order in orders)
    assert orders[0] == orders[1] != orders[2]


def test_a_model_without_solutions_is_refuted(run):
    answer = run(
        """
        array[1..6] of var 1..5: x;
        constraint forall(i, j in 1..6 where i < j)(x[i] != x[j]);
        predicate step() = x[1] = uniform_on_restart(1, 5);
        solve :: on_restart("step") :: restart_luby(2) satisfy;
        """
    )
    assert answer.status == UNSATISFIABLE


def test_an_offer_counts_though_its_values_overstate_a_continuous_objective(monkeypatch):
    def advance(prover, real=on_restart.Prover.advance):
        real(prover)
        if offer := prover.offer:
            values = offer.values.copy()
            values[prover._solver.model.objective] = 2**59
            prover.offer = offer._replace(values=values)

    monkeypatch.setattr(on_restart.Prover, "advance", advance)
    result = solve("""var 0..4: n; var float: f; var 0.0..9.0: x; var 0.0..9.0: y; var 1..5: s;
        constraint int2float(n, f); constraint float_lin_le([-1.0, 2.0, -1.5], [x, y, f], -7.0);
        constraint fzn_on_restart_status(s); constraint int_eq(s, 1);
        solve :: int_search([n], input_order, indomain_min, complete) minimize x;""")
    assert (result.status, result.objective) == ("optimal", pytest.approx(1))


@pytest.mark.parametrize("seed", range(220, 245))
def test_the_provers_continuous_optimum_is_taken_over(seed):
    chance, floats = random.Random(seed), ", ".join(f"f{i}" for i in range(7))
    text = "".join(f"var 0..4: n{i} :: output_var; var float: f{i};" for i in range(7))
    text += "var 0.0..90.0: x; var 0.0..90.0: y; var float: cost; var 1..5: s;"
    text += "".join(f"constraint int2float(n{i}, f{i});" for i in range(7))
    for _ in range(3):
        weights, need = [-chance.randint(1, 40) / 10 for _ in range(9)], chance.randint(200, 400)
        text += f"constraint float_lin_le({weights}, [{floats}, x, y], {-need / 10});"
    prices = [*(chance.randint(10, 40) / 10 for _ in range(7)), 9.0, 8.0, -1.0]
    text += f"constraint float_lin_eq({prices}, [{floats}, x, y, cost], 0.0);"
    first_run_only = "constraint fzn_on_restart_status(s); constraint int_eq(s, 1);"
    plain, result = (solve(f"{text}{more} solve minimize cost;") for more in ("", first_run_only))
    assert (result.status, result.objective) == ("optimal", pytest.approx(plain.objective))
