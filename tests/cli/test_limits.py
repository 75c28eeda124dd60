"""Memory that runs out, and output that cannot be written."""

import os
import resource
import subprocess
import sys
from itertools import chain, combinations

import pytest

from fzn_adaptive.errors import InputError
from fzn_adaptive.files import write_atomically
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.command import UNKNOWN, endless, finish, pigeons, start, subset_sum
from support.minizinc import COMMAND

HARD = endless()


def after_a_solution(body):
    """The command, with a search that finds one solution and then does this."""
    script = f"""
import os, time
from fzn_adaptive.cli.main import main
from fzn_adaptive.search.solver import Solver

def steps(solver, real_steps=Solver.steps, hoard=[]):
    yield next(filter(None, real_steps(solver)))
    {body}

Solver.steps = steps
Solver.save_memory = lambda solver: os.write(2, b"saving\\n")
main()"""
    return sys.executable, "-c", script


def test_the_memory_limit_first_saves_then_stops_with_the_best_solution(solve):
    command = after_a_solution("while True: hoard.append(b'x' * 2**20); time.sleep(0.004)")
    answer = solve(subset_sum(40), "--memory-limit", 150, command=command)
    lines = answer.errors.splitlines()
    assert (lines[0], lines[-1]) == (
        "saving",
        "fzn-adaptive: stopped at the memory limit of 150 MiB",
    )
    assert (len(answer.solutions), answer.status, answer.exit_code) == (1, None, 0)


@pytest.mark.parametrize(
    ("body", "ending"),
    [
        ("raise MemoryError", "Ran out of memory"),
        ("hoard.append(b'x' * (250 << 20)); time.sleep(999)", "Stopped at the memory limit"),
    ],
)
def test_the_report_tells_of_an_end_for_memory(solve, tmp_path, body, ending):
    flags = "--memory-limit", 250, "--report", tmp_path / "r.html"
    solve(subset_sum(40), *flags, command=after_a_solution(body))
    assert f"<b>{ending}</b>" in (tmp_path / "r.html").read_text()


def test_the_challenge_gives_its_limit_by_the_environment(solve, monkeypatch):
    monkeypatch.setenv("MEMORY_LIMIT", "10")
    assert "memory limit of 9 MiB" in solve(HARD, "--no-simplify").errors
    assert "memory limit of 2 MiB" in solve(HARD, "--no-simplify", "--memory-limit", 2).errors


@pytest.mark.parametrize("text", ["16G", "0", "-5", "1.5"])
def test_a_malformed_limit_in_the_environment_is_ignored(solve, monkeypatch, text):
    monkeypatch.setenv("MEMORY_LIMIT", text)
    answer = solve("var 1..1: x :: output_var; solve satisfy;")
    assert "MEMORY_LIMIT is ignored" in answer.errors
    assert repr(text) in answer.errors
    assert (answer.values("x"), answer.exit_code) == ([1], 0)


def test_a_limit_that_is_met_while_loading(solve):
    answer = solve(HARD, "--no-simplify", "--memory-limit", 1)
    assert "memory limit of 1 MiB" in answer.errors
    assert (answer.status, answer.exit_code) == (UNKNOWN, 0)


def test_a_failed_allocation_ends_the_same_way(solve):
    answer = solve(subset_sum(40), command=after_a_solution("raise MemoryError"))
    assert answer.errors == "fzn-adaptive: out of memory, so the search has stopped\n"
    assert (len(answer.solutions), answer.status, answer.exit_code) == (1, None, 0)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_failed_allocation_in_the_engine(tmp_path, threads):
    model = "".join(f"var 1..1000: x{i};" for i in range(6000))
    model += f"constraint adaptive_table([{', '.join(f'x{i}' for i in range(6000))}], "
    model += f"{[row + 1 for row in range(300) for _ in range(6000)]}); solve satisfy;"
    (tmp_path / "m.fzn").write_text(model)
    script = """
import resource, numpy
from fzn_adaptive.cli.main import main
from fzn_adaptive.compile.compiler import Compiled

def load(model, engine, real=Compiled.load):
    in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + 2**24, resource.RLIM_INFINITY))
    return real(model, engine)

Compiled.load = load
main()"""
    command = sys.executable, "-c", script
    answer = finish(start(tmp_path / "m.fzn", "-p", threads, command=command))
    assert "out of memory" in answer.errors
    assert (answer.status, answer.exit_code) == (UNKNOWN, 0)


@pytest.mark.parametrize("threads", [1, 2])
def test_saving_memory_loses_no_answer(threads):
    options = Options(no_simplify=True, threads=threads, all_solutions=True)
    for pigeon_count, expected in ((8, 0), (6, 5040)):
        solver = Solver(read_text(pigeons(pigeon_count, 7) + "solve satisfy;"), options)
        found = set()
        for number, step in enumerate(solver.steps()):
            if step:
                found.add(step.values.tobytes())
            if number % (100 if step else 2) == 0:
                solver.save_memory()
        assert (solver.complete, len(found)) == (True, expected)


def test_a_closed_pipe_ends_quietly_and_leaves_no_partial_report(tmp_path):
    (tmp_path / "m.fzn").write_text(pigeons(10, 10) + "solve satisfy;")
    with start(tmp_path / "m.fzn", "-a", "-p", 2, "--report", tmp_path / "run.html") as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)
    assert os.listdir(tmp_path) == ["m.fzn"]


def test_a_full_disk_under_the_output(tmp_path):
    (tmp_path / "m.fzn").write_text("solve satisfy;")
    with open("/dev/full", "w") as full:
        done = subprocess.run([COMMAND, tmp_path / "m.fzn"], stdout=full, stderr=subprocess.PIPE)
    assert done.stderr == b"fzn-adaptive: cannot write the output: No space left on device\n"
    assert done.returncode == 1


def test_a_full_disk_under_the_report_costs_neither_the_answer_nor_the_old_report(tmp_path):
    (tmp_path / "m.fzn").write_text("var 1..1: x :: output_var; solve satisfy;")
    (tmp_path / "run.html").write_text("old")
    done = subprocess.run(
        [COMMAND, "--report", "run.html", "m.fzn"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)),
    )
    assert done.stdout == "x = 1;\n----------\n"
    assert (done.stderr, done.returncode) == ("cannot write run.html: File too large\n", 1)
    assert sorted(os.listdir(tmp_path)) == ["m.fzn", "run.html"]
    assert (tmp_path / "run.html").read_text() == "old"


def test_stored_files_are_replaced_whole_or_not_at_all(tmp_path, monkeypatch):
    """Profiles, reports and learned propagators are all written this way."""
    (tmp_path / "real").write_text("old")
    (tmp_path / "real").chmod(0o640)
    (tmp_path / "link").symlink_to("real")
    write_atomically(tmp_path / "link", "new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o640

    def fail(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="No space left on device"):
        write_atomically(tmp_path / "link", "newer")
    assert (tmp_path / "real").read_text() == "new"
    assert sorted(os.listdir(tmp_path)) == ["link", "real"]


GROWTH = """
import resource, sys
from fzn_adaptive.engine.engine import Slice
from fzn_adaptive.flatzinc.reader import read_file
from fzn_adaptive.options import Options
from fzn_adaptive.search.session import open_session

session = open_session(read_file(sys.argv[1]), Options(no_simplify=True))
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
list(session.run(Slice(conflicts=1900)))
after = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(4 * session.counts.nogood_literals >> 20, after - before >> 10)"""


def test_long_learnt_clauses_are_held_to_a_fixed_room(model_file):
    """Pigeons need a hole only once all guards are set, so each learnt clause cites them all."""
    guards = [f"g{i}" for i in range(20_000)]
    seats = [[f"s{pigeon}_{hole}" for hole in range(12)] for pigeon in range(13)]
    names = ", ".join([*guards, *chain(*seats)])
    lines = [f"var bool: {name};" for name in names.split(", ")]
    lines.append(f"array [1..{len(guards)}] of var bool: guards = [{', '.join(guards)}];")
    lines += [f"constraint bool_clause([{', '.join(row)}], guards);" for row in seats]
    for hole in zip(*seats, strict=True):
        lines += [f"constraint bool_clause([], [{a}, {b}]);" for a, b in combinations(hole, 2)]
    lines.append(f"solve :: bool_search([{names}], input_order, indomain_max, complete) satisfy;")
    command = [sys.executable, "-c", GROWTH, model_file("\n".join(lines))]
    learnt, growth = map(int, subprocess.check_output(command).split())
    assert growth < 60 < learnt / 2
