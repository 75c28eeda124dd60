import json
import os
import random
import signal
import subprocess

import pytest

from support.minizinc import COMMAND, MINIZINC, ROOT


@pytest.fixture
def start(tmp_path):
    def begin(model, *words, **streams):
        (tmp_path / "m.mzn").write_text(model, encoding="utf-8")
        command = [COMMAND, "explain", "--minizinc", MINIZINC, *words]
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
        return subprocess.Popen(command, cwd=tmp_path, encoding="utf-8", **streams)

    return begin


@pytest.fixture
def run(start):
    def to_end(model, *words):
        process = start(model, *words)
        return *process.communicate(timeout=120), process.returncode

    return to_end


def hard_to_shrink():
    """Line 3 contradicts line 2, but whether line 2 alone has a solution is out of reach."""
    rng = random.Random(0)
    rows = [[rng.randrange(1000) for _ in range(60)] for _ in range(7)]
    sums = [f"sum(i in 1..60)({row}[i] * x[i]) = {sum(row) // 2}" for row in rows]
    hard = f"forall([b, {', '.join(sums)}])"
    return f"var bool: b; array[1..60] of var 0..1: x;\nconstraint {hard};\nconstraint not b;\n"


def test_json_of_version_1(run):
    model = 'array[1..2] of var 1..3: x;\nconstraint :: "high" forall(i in 1..2)(x[i] > 2 * i - 1);'
    output, errors, code = run(model, "m.mzn", "--json")
    sample = json.loads((ROOT / "tests/support/explanation_version_1.json").read_text())
    assert (json.loads(output), errors, code) == (sample, "", 0)


def test_the_users_text_stays_text(run):
    name = '<script>\\"\x1b[2J\u202e'
    model = f'var 1..3: x;\nconstraint :: "{name}" /* \x1b]0;t\x07 */ x * x + x > 50 \\/ x < 0;'
    output, _, _ = run(model, "m.mzn")
    assert 'm.mzn:2  "<script>"\\x1b[2J\\u202e"' in output
    assert "/* \\x1b]0;t\\x07 */" in output
    assert output.replace("\n", "").isprintable()
    assert "X_INTRODUCED" not in output
    [part, _] = json.loads(run(model, "m.mzn", "--json")[0])["conflict"]
    assert part["name"] == name.replace("\\", "")


def test_a_name_never_shows_a_variable_of_the_compiler(run):
    model = 'array[1..2] of var 1..3: x;\nconstraint :: "at \\(x[1])" x[1] > 3;'
    assert '"at \\(x[1])"' in run(model, "m.mzn")[0].splitlines()[3]


@pytest.mark.parametrize(
    ("model", "words", "answer"),
    [
        ("var 1..3: x;", [], "m.mzn has a solution, so there is nothing to explain.\n"),
        ("var -9..3: x; solve minimize x;", ["--better-than", "-5"], "better than -5, so there"),
        ("var int: x; constraint x * x > 9223372036854775800;", [], "It is not known whether"),
    ],
)
def test_nothing_to_explain(run, model, words, answer):
    output, errors, code = run(model, "m.mzn", *words)
    assert answer in output
    assert (errors, code) == ("", 0)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["none.mzn"], "none.mzn: No such file"),
        (["m.mzn", "none.dzn"], "none.dzn: No such file"),
        (["m.fzn"], "m.fzn: the first file must be a MiniZinc model"),
        (["m.mzn", "d.txt"], "d.txt: data must be in"),
        (["m.mzn", "--better-than", "3"], "m.mzn: the model has no objective"),
        (["m.mzn", "--better-than", "nan"], "must be a number"),
        (["m.mzn", "--better-than", "x"], "'x' is not a number"),
        (["m.mzn", "--time-limit", "-1"], "is not between"),
        (["m.mzn", "--minizinc", "./none"], "cannot find './none'"),
        (["m.mzn", "--minizinc", "true"], "true is not the MiniZinc driver"),
    ],
)
def test_bad_input(run, words, message):
    output, errors, code = run("var 1..3: x;", *words)
    assert message in errors
    assert (output, "Traceback" in errors, code > 0) == ("", False, True)


def test_progress_on_a_terminal_and_ctrl_c(start):
    screen, terminal = os.openpty()
    process = start(hard_to_shrink(), "m.mzn", stderr=terminal)
    os.close(terminal)
    shown = b""
    while b"shrinking the conflict, 2 left" not in shown:
        shown += os.read(screen, 1000)
    process.send_signal(signal.SIGINT)
    output, _ = process.communicate(timeout=60)
    os.close(screen)
    assert "m.mzn:2\n" in output
    assert "m.mzn:3\n" in output
    assert "may not be minimal. The search was interrupted." in output
    assert process.returncode == 0


def test_the_time_limit(run):
    output, _, code = run(hard_to_shrink(), "m.mzn", "--time-limit", "1")
    assert "The time limit came first." in output
    assert ("is minimal" in output, code) == (False, 0)
