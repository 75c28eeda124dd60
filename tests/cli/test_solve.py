"""The standard flags, and the answers that the command gives."""

import re
import sys

import pytest

from support.command import COMPLETE, UNKNOWN, UNSATISFIABLE, expiring, finish, pigeons, start
from support.minizinc import COMMAND

LEARNING = pytest.mark.parametrize("mode", [[], ["--no-learning"]], ids=["learning", "plain"])
ASCENDING = ":: int_search([x], input_order, indomain_min, complete)"
SATISFY = f"var 1..4: x :: output_var; solve {ASCENDING} satisfy;"
MAXIMIZE = f"var 1..4: x :: output_var; solve {ASCENDING} maximize x;"
X, XY = "var int: x :: output_var;", "var int: x :: output_var; var int: y :: output_var;"


@pytest.mark.parametrize(
    ("model", "flags", "values", "status"),
    [
        (SATISFY, "", [1], None),
        (SATISFY, "-i -n 1", [1], None),
        (SATISFY, "-a", [1, 2, 3, 4], COMPLETE),
        (SATISFY, "-n 2", [1, 2], None),
        (SATISFY, "-a -n 3", [1, 2, 3], None),
        (SATISFY, "-n 9", [1, 2, 3, 4], COMPLETE),
        (SATISFY, "-n 0", [1, 2, 3, 4], COMPLETE),
        (MAXIMIZE, "", [4], COMPLETE),
        (MAXIMIZE, "-n 2", [1, 2], None),
        (MAXIMIZE, "-t 600000", [4], COMPLETE),
        ("var 1..0: x :: output_var; solve satisfy;", "-a", [], UNSATISFIABLE),
        ("var 1..3: x; constraint int_lt(x, 1); solve minimize x;", "", [], UNSATISFIABLE),
    ],
)
def test_which_solutions_are_printed(solve, model, flags, values, status):
    answer = solve(model, *flags.split())
    assert (answer.values("x"), answer.status) == (values, status)
    assert (answer.errors, answer.exit_code) == ("", 0)


@pytest.mark.parametrize("flag", ["-a", "-i"])
def test_improving_solutions(solve, flag):
    # Under -i, some are skipped if this process is slow to read them.
    answer = solve(MAXIMIZE.replace("1..4", "1..50"), flag)
    values = answer.values("x")
    assert values == sorted(set(values))
    assert (values[0], values[-1], answer.status) == (1, 50, COMPLETE)


def test_a_model_without_variables_has_one_solution(solve):
    answer = solve("solve satisfy;", "-a")
    assert (answer.solutions, answer.status) == ([{}], COMPLETE)


@pytest.mark.parametrize("flags", ["", "-f", "--no-learning"])
def test_hidden_variables_repeat_no_solution(solve, flags):
    search = "int_search([y, x], input_order, indomain_min, complete)"
    model = "var 1..3: x :: output_var; var 1..9: y; constraint int_lt(x, y);"
    answer = solve(f"{model} solve :: {search} satisfy;", "-a", *flags.split())
    assert (sorted(answer.values("x")), answer.status) == ([1, 2, 3], COMPLETE)


@LEARNING
def test_the_work_per_solution_does_not_grow_with_their_number(solve, mode):
    def ticks_per_solution(count):
        digits = "".join(f"var 0..9: d{i} :: output_var;" for i in range(count))
        answer = solve(f"{digits} solve satisfy;", "-a", "-s", *mode)
        distinct = {tuple(solution.values()) for solution in answer.solutions}
        assert len(answer.solutions) == len(distinct) == 10**count
        assert answer.status == COMPLETE
        return int(answer.statistics["ticks"]) / 10**count

    assert ticks_per_solution(4) < 3 * ticks_per_solution(3)


def test_free_search_may_leave_the_annotation(solve):
    # The annotation first tries all settings of switches that have no bearing on the pigeons.
    switches = [f"s{i}" for i in range(40)]
    model = "".join(f"var 0..1: {name};" for name in switches) + pigeons(4, 3)
    model += (
        f"solve :: int_search([{','.join(switches)}], input_order, indomain, complete) satisfy;"
    )
    flags = "--no-learning", "--no-simplify"
    assert solve(model, *flags, command=expiring("ticks > 10**7")).status == UNKNOWN
    assert solve(model, *flags, "-f").status == UNSATISFIABLE


@pytest.mark.parametrize("flags", ["", "-f"])
def test_the_seed_decides_the_search(solve, flags):
    search = "int_search(ps, dom_w_deg, indomain_random, complete) :: restart_luby(5)"

    def trace(seed):
        answer = solve(f"{pigeons(8, 8)} solve :: {search} satisfy;", "-s", "-n", 500, *seed)
        return answer.solutions, [answer.statistics[name] for name in ("nodes", "failures")]

    first, again, other = (trace(["-r", seed, *flags.split()]) for seed in (7, 7, 2**64 - 1))
    assert first == again != other


def test_integer_variables_are_counted_apart_from_booleans(solve):
    def counted(items):
        statistics = solve(items + "solve satisfy;", "-s", "--no-simplify").statistics
        return int(statistics["intVariables"])

    integers = "".join(f"var 1..9: x{i} :: output_var;" for i in range(7))
    booleans = "".join(f"var bool: b{i} :: output_var;" for i in range(5))
    assert counted(integers + booleans) - counted("") == 7


def test_the_peak_memory_is_the_solvers_own_and_not_its_parents(solve):
    hoard = "hoard = b'x' * (200 << 20); "
    own = f"{hoard}del hoard; from fzn_adaptive.cli.main import main; main()"
    inherited = f"{hoard}import os, sys; os.execv(sys.argv[1], sys.argv[1:])"
    peaks = [
        float(solve(MAXIMIZE, "-s", command=(sys.executable, "-c", *words)).statistics["peakMem"])
        for words in ([inherited, COMMAND], [own])
    ]
    assert 5 < peaks[0] < 200 < peaks[1]


def test_statistics(solve):
    statistics = solve(MAXIMIZE, "-s", "--no-learning").statistics
    assert all(
        re.fullmatch(r'-?\d+(\.\d+)?|"[^"]*"|\[.*\]', value) for value in statistics.values()
    )
    standard = "initTime solveTime failures restarts propagations variables propagators peakDepth"
    assert set(standard.split()) <= set(statistics)
    assert statistics["intVariables"] == statistics["variables"]
    expected = {"solutions": "4", "nodes": "3", "objective": "4", "objectiveBound": "4"}
    assert {name: statistics[name] for name in expected} == expected


def test_progress_goes_to_stderr(solve):
    answer = solve(MAXIMIZE, "-v")
    given, presolved, loaded, heading, *_, last, _, arm = answer.errors.splitlines()
    assert (answer.values("x"), answer.status) == ([4], COMPLETE)
    assert given == "model: 1 integers, 0 Booleans, 0 constraints on 0 terms"
    assert presolved == given.replace("model", "presolved")
    assert loaded.startswith("loaded in ")
    assert heading.split()[:3] == ["time", "objective", "bound"]
    assert last.split()[2:4] == ["4", "4"]
    assert last.endswith("proved optimal")
    assert arm.split() == ["annotation", "100.0%", "4"]


def test_a_reader_that_leaves_ends_the_solve_quietly(model_file):
    process = start(model_file("var 1..1000000000: x :: output_var; solve satisfy;"), "-a")
    assert process.stdout.readline().startswith("x = ")
    process.stdout.close()
    answer = finish(process)
    assert (answer.errors, answer.exit_code) == ("", 0)


@LEARNING
@pytest.mark.parametrize(
    ("model", "x"),
    [
        (f"var {-(2**62)}..{2**62}: x :: output_var; solve minimize x;", -(2**62)),
        (f"var 0..{2**63 - 3}: x :: output_var; solve maximize x;", 2**63 - 3),
        (f"var {{{-(2**62)}, 5, {2**62}}}: x :: output_var; solve maximize x;", 2**62),
        (f"{X} constraint int_times({3**19}, {3**20}, x); solve minimize x;", 3**39),
        (f"{X} constraint int_lin_le([-3], [x], {2**62}); solve minimize x;", -(2**62 // 3)),
        (f"{XY} constraint int_le(5, y); constraint int_lt(y, x); solve minimize x;", 6),
        (f"{XY} constraint int_abs(y, x); solve minimize x;", 0),
    ],
)
def test_optima_among_64_bit_and_unbounded_values(solve, mode, model, x):
    answer = solve(model, *mode)
    assert (answer.values("x"), answer.status, answer.errors) == ([x], COMPLETE, "")


@LEARNING
@pytest.mark.parametrize(
    "model",
    [
        f"{X} constraint int_times({2**40}, {2**40}, x); solve satisfy;",
        f"{XY} constraint int_le({2**62}, y); constraint int_plus(y, y, x); solve satisfy;",
        f"{X} var 64..70: y; constraint int_pow(2, y, x); solve satisfy;",
        f"{X} var 60..70: y; constraint int_pow(2, y, x); solve maximize y;",
        f"var 0..{2**63 - 1}: x; solve maximize x;",
        f"var {-(2**63)}..0: x; solve minimize x;",
        f"{X} constraint int_le(x, {5 - 2**63}); solve satisfy;",
        f"{XY} constraint int_le({2**63 - 5}, y); constraint int_lt(y, x); solve satisfy;",
        f"{X} constraint int_le({2**63 - 5}, x); solve satisfy;",
    ],
)
def test_nothing_is_proved_at_the_limit_of_an_unbounded_variable(solve, mode, model):
    answer = solve(model, "-a", *mode)
    assert answer.status not in (COMPLETE, UNSATISFIABLE)
    assert "64-bit limit" in answer.errors
    assert answer.exit_code == 0


@LEARNING
def test_an_unbounded_variable_that_plays_no_part_spoils_no_proof(solve, mode):
    model = f"{XY} {pigeons(5, 4)} constraint int_lt(p0, x); constraint int_lt(y, x);"
    search = "int_search(ps, input_order, indomain_min, complete)"
    assert solve(f"{model} solve :: {search} satisfy;", *mode).status == UNSATISFIABLE
