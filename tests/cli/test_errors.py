"""Whatever goes wrong is one line on stderr. The reader's own tests list all its messages."""

import codecs
import sys

import pytest

from support.command import COMPLETE, finish, start

HEAD = "var 1..3: x :: output_var;\n"
CHOICES = "input_order, indomain_min, complete"


def error_line(answer):
    (line,) = answer.errors.splitlines()
    assert (answer.status, answer.exit_code) == (None, 1)
    return line


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("constraint int_le(x 1); solve satisfy;", "syntax error: expected ',' or ')'"),
        ("constraint no_such(x); solve satisfy;", "unknown predicate 'no_such'"),
        ("constraint int_le(x, y); solve satisfy;", "unknown identifier 'y'"),
        ("constraint int_le(x); solve satisfy;", "takes 2 arguments, not 1"),
        ("constraint int_le(x, true); solve satisfy;", "must be var int, not bool"),
        ("constraint int_le(x, ", "the file ends"),
        (f"constraint int_le(x, {2**63}); solve satisfy;", "does not fit in 64 bits"),
        (
            "var float: f; constraint float_exp(f, f); solve satisfy;",
            "float_exp: this is not linear",
        ),
        (f"solve :: int_search(xs, {CHOICES}) satisfy;", "unknown identifier 'xs'"),
        (f"solve :: seq_search([set_search([s], {CHOICES})]) satisfy;", "unknown identifier 's'"),
        ("solve :: seq_search(steps) satisfy;", "unknown identifier 'steps'"),
        ("solve :: warm_start([x], hints) satisfy;", "unknown identifier 'hints'"),
    ],
)
def test_bad_models(solve, tmp_path, rest, cause):
    answer = solve(HEAD + rest, "-s")
    assert error_line(answer).startswith(f"{tmp_path}/m.fzn:2: ")
    assert cause in answer.errors
    assert (answer.solutions, answer.statistics) == ([], {})


def test_a_bad_flag(solve):
    assert "-t needs a whole number" in error_line(solve("solve satisfy;", "-t", "soon"))


def test_an_odd_file_name_stays_on_its_line(tmp_path):
    path = tmp_path / "two\nlines.fzn"
    assert error_line(finish(start(path))).endswith(r"two\nlines.fzn: No such file or directory")
    path.write_text("solve :: seq_search(steps) satisfy;")
    assert r"two\nlines.fzn:1: " in error_line(finish(start(path)))


def test_unknown_annotations_are_warnings(solve):
    search = "int_search([x], cleverly, indomain_max, complete) :: luck(7) :: restart_luby(0)"
    answer = solve(f"{HEAD}solve :: {search} satisfy;")
    assert (answer.values("x"), answer.exit_code) == ([3], 0)
    assert [line.partition(":2: warning: ")[2] for line in answer.errors.splitlines()] == [
        "input_order stands in for the variable choice cleverly",
        "the annotation luck is ignored",
        "the annotation restart_luby is ignored",
    ]


@pytest.mark.parametrize(
    ("mark", "encoding"), [(codecs.BOM_UTF8, "utf-8"), (b"", "utf-16"), (b"", "latin-1")]
)
def test_encodings_change_nothing(solve, mark, encoding):
    answer = solve(mark + f"% café\n{HEAD}solve maximize x;".replace("\n", "\r\n").encode(encoding))
    assert (answer.values("x"), answer.status) == ([3], COMPLETE)


def with_steps(body):
    """The command, with a search that is replaced by `body`."""
    script = f"""
import time, types, fzn_adaptive.cli.watchdog as watchdog
from fzn_adaptive.cli.main import main
from fzn_adaptive.search.solver import Solver

def steps(solver, real_steps=Solver.steps):
    solution = next(filter(None, real_steps(solver)))
    {body}

Solver.steps = steps
clock = watchdog.time = types.SimpleNamespace(monotonic=lambda: 0, sleep=time.sleep)
main()"""
    return sys.executable, "-c", script


def test_an_internal_fault_loses_no_solution(solve):
    answer = solve(f"{HEAD}solve maximize x;", command=with_steps("yield solution; 1 / 0"))
    assert "ZeroDivisionError('division by zero') at <string>:8; this is a" in error_line(answer)
    assert len(answer.solutions) == 1


def test_an_internal_fault_at_the_time_limit(solve):
    expire = "clock.monotonic = lambda: float('inf'); time.sleep(999)"
    command = with_steps(f"yield solution._replace(values=solution.values[:1]); {expire}")
    answer = solve(f"{HEAD}solve maximize x;", "-t", 2000, command=command)
    assert "ValueError" in error_line(answer)


def test_a_wrong_solution_is_never_printed(solve):
    model = f"{HEAD}var 1..3: y; constraint int_ne(x, y); solve satisfy;"
    answer = solve(model, command=with_steps("solution.values[2:4] = 1; yield solution"))
    assert "m.fzn:2: int_ne is violated" in error_line(answer)
    assert answer.solutions == []


QUEENS = """% Queens.
int: n = 8; array [1..n] of var 1..n: q;
constraint forall(i, j in 1..n where i < j)(q[i] != q[j]); solve satisfy;"""


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("my q.mzn", QUEENS, "not FlatZinc: solve it with `minizinc --solver adaptive 'my q.mzn'`"),
        ("q.mzn", "var 1..3: x;", "is a MiniZinc model"),
        ("q.fzn", QUEENS, "save it as model.mzn and run `minizinc --solver adaptive model.mzn`"),
        ("q", QUEENS.encode("utf-16"), "is a MiniZinc model"),
        ("q.txt", 'include "globals.mzn";', "is a MiniZinc model"),
        ("q.txt", "var 1..3: x; constraint x > 1; solve satisfy;", "is a MiniZinc model"),
        ("d.dzn", "n = 8;", "a model, as in `minizinc --solver adaptive model.mzn d.dzn`"),
        ("d.json", '{"n": 8}', "looks like MiniZinc data"),
        ("d.txt", "% Eight.\nn = 8;", "looks like MiniZinc data"),
        ("q.ozn", 'output ["q"];', "output model: give the .fzn file"),
    ],
)
def test_another_kind_of_file_is_named(tmp_path, monkeypatch, name, content, advice):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    assert advice in error_line(finish(start(name)))


def test_broken_flatzinc_is_not_taken_for_a_model(solve):
    named = 'constraint int_le(x, 2) :: mzn_constraint_name("forall(i)(x < 3)");'
    assert "MiniZinc" not in error_line(solve(f"% x * y != 2\n{HEAD}{named} solve satisfy"))


def test_a_model_that_happens_to_be_flatzinc_is_solved_with_a_warning(tmp_path):
    (tmp_path / "m.mzn").write_text("var 1..3: x; solve maximize x;")
    answer = finish(start(tmp_path / "m.mzn"))
    assert (answer.status, answer.exit_code) == (COMPLETE, 0)
    assert "minizinc --solver adaptive" in answer.errors
