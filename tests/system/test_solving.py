"""The solver as each system runs it. This folder needs no MiniZinc, and also runs on Windows."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from fzn_adaptive import system
from support.command import COMPLETE, PATIENCE, finish, pigeons, start, subset_sum
from support.minizinc import COMMAND

TESTS = str(Path(__file__).parents[1])
WITHOUT_POSIX = f"""import sys; sys.path.append({TESTS!r})
from support.without_posix import remove; remove()
"""
# Seven different values in 1..8. The bounds pass 32 bits, which is all that a long has on Windows.
BEST = (8 + 7 + 6 + 5 + 4 + 3 + 2) << 40
MODEL = pigeons(7, 8) + (
    f"var 0..{1 << 50}: total :: output_var;\n"
    f"constraint int_lin_eq({[1 << 40] * 7 + [-1]}, [p0, p1, p2, p3, p4, p5, p6, total], 0);\n"
    "solve maximize total;\n"
)


@pytest.fixture(params=["as it is"] if sys.platform == "win32" else ["as it is", "without POSIX"])
def prelude(request):
    return WITHOUT_POSIX if request.param == "without POSIX" else ""


@pytest.fixture
def command(prelude):
    main = "from fzn_adaptive.cli.main import main; sys.exit(main())"
    return (sys.executable, "-c", prelude + main) if prelude else (COMMAND,)


@pytest.fixture
def model(tmp_path):
    def write(text):
        (path := tmp_path / "modèle 模型.fzn").write_text(text)
        return path

    return write


def run(*words, **options):
    return subprocess.run(words, capture_output=True, timeout=PATIENCE, **options)


def test_a_proof_on_threads_within_both_limits(command, model):
    flags = "-i", "-s", "-f", "-p", 3, "-t", 1000 * PATIENCE, "--memory-limit", 4000
    answer = finish(start(model(MODEL), *flags, command=command))
    assert (answer.errors, answer.status, answer.values("total")[-1]) == ("", COMPLETE, BEST)
    assert 10 < float(answer.statistics["peakMem"]) < 4000


def test_the_time_limit_ends_a_search(command, model):
    answer = finish(start(model(subset_sum(60)), "-t", 700, "-p", 2, command=command))
    assert (answer.errors, answer.exit_code) == ("", 0) and answer.status != COMPLETE


def test_the_memory_limit_ends_a_search(command, model):
    answer = finish(start(model(subset_sum(60)), "--memory-limit", 5, command=command))
    assert answer.errors == "fzn-adaptive: stopped at the memory limit of 5 MiB\n"
    assert answer.exit_code == 0


def test_from_python(prelude):
    script = f"""{prelude}
import fzn_adaptive, warnings
proved = fzn_adaptive.solve({MODEL!r}, ["-p", "2", "--memory-limit", "4000"], time_limit=999)
late = fzn_adaptive.solve({subset_sum(60)!r}, ["-p", "2"], time_limit=0.2)
with warnings.catch_warnings(record=True) as caught:
    fzn_adaptive.solve({subset_sum(60)!r}, ["--memory-limit", "5"])
print(proved.status, proved.objective, late.status in ("satisfied", "unknown"), caught[-1].message)
"""
    done = run(sys.executable, "-", input=script, text=True)
    limit = "fzn-adaptive: stopped at the memory limit of 5 MiB"
    assert done.stdout == f"optimal {BEST} True {limit}\n", done.stderr


def test_output_is_utf8_with_plain_newlines(model):
    assert run(COMMAND, model("var 3..3: x :: output_var;\r\nsolve satisfy;")).stdout == (
        b"x = 3;\n----------\n"
    )
    done = run(COMMAND, path := model("constraint int_le(1);"))
    assert done.stderr == f"{path}:1: 'int_le' takes 2 arguments, not 1\n".encode()
    assert done.returncode == 1


def test_a_reader_that_leaves_ends_the_solve_quietly(model):
    with start(model(pigeons(20, 40) + "solve satisfy;"), "-a") as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert (process.wait(PATIENCE), process.stderr.read()) == (0, "")


def test_ctrl_c_as_minizinc_sends_it(model):
    """To its whole console, on Windows. The best solution is printed, and we are not hit."""
    driver = """import os, signal, subprocess, sys
signal.signal(signal.SIGINT, lambda *_: None)
solver = subprocess.Popen(sys.argv[1:], stderr=subprocess.PIPE)
next(line for line in solver.stderr if b"solution by" in line)
os.kill(0, getattr(signal, "CTRL_C_EVENT", signal.SIGINT))
sys.stderr.buffer.write(solver.stderr.read())
sys.exit(solver.wait())"""
    words = sys.executable, "-c", driver, COMMAND, "-v", model(subset_sum(60))
    done = run(*words, text=True, **system.out_of_reach())
    assert done.stdout.startswith("miss = ") and done.stdout.endswith(";\n----------\n")
    assert "interrupted" in done.stderr and done.returncode == 0


def test_register_writes_where_minizinc_looks(command, tmp_path):
    home = tmp_path / "é 模型"
    environment = os.environ | {"HOME": str(home), "APPDATA": str(home)}
    own = "MiniZinc" if sys.platform == "win32" else ".minizinc"
    path = home / own / "solvers" / "fzn-adaptive.msc"
    for _ in ("new", "replaced"):
        done = run(*command, "register", env=environment)
        assert done.stdout.decode().splitlines()[0] == f"Wrote {path}", done.stderr
    fields = json.loads(path.read_bytes())
    assert Path(fields["executable"]).samefile(COMMAND + system.EXECUTABLE_SUFFIX)
    assert Path(fields["mznlib"], "redefinitions.mzn").is_file()


@pytest.mark.parametrize("name", ["explain", "bench", "train", "learn"])
def test_the_other_commands_load(command, name):
    done = run(*command, name, "--help", text=True)
    assert done.stdout.startswith(f"usage: fzn-adaptive {name}"), done.stderr
