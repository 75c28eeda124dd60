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
        ("var 0.0..1.0: f; solve satisfy;", "float variables are not supported"),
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
import time
from fzn_adaptive.cli.main import main
from fzn_adaptive.search.solver import Solver

def steps(solver, real_steps=Solver.steps):
    solution = next(filter(None, real_steps(solver)))
    {body}

Solver.steps = steps
main()"""
    return sys.executable, "-c", script


def test_an_internal_fault_loses_no_solution(solve):
    answer = solve(f"{HEAD}solve maximize x;", command=with_steps("yield solution; 1 / 0"))
    assert "ZeroDivisionError('division by zero') at <string>:8; this is a" in error_line(answer)
    assert len(answer.solutions) == 1


def test_an_internal_fault_at_the_time_limit(solve):
    command = with_steps("yield solution._replace(values=solution.values[:1]); time.sleep(99)")
    answer = solve(f"{HEAD}solve maximize x;", "-t", 2000, command=command)
    assert "ValueError" in error_line(answer)


def test_a_wrong_solution_is_never_printed(solve):
    model = f"{HEAD}var 1..3: y; constraint int_ne(x, y); solve satisfy;"
    answer = solve(model, command=with_steps("solution.values[2:4] = 1; yield solution"))
    assert "m.fzn:2: int_ne is violated" in error_line(answer)
    assert answer.solutions == []
