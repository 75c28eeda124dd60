"""What `bench` and `train` ask of each system: supervised processes, workers, locks and words."""

import os
import sys

import psutil
import pytest

from fzn_adaptive import system
from fzn_adaptive.bench.execution import local_pool
from fzn_adaptive.bench.journal import open_journal, read_results
from fzn_adaptive.bench.process import run_supervised
from fzn_adaptive.bench.records import Limits
from fzn_adaptive.errors import InputError
from support.command import PATIENCE

SLEEPER = [sys.executable, "-c", "import time; time.sleep(999)"]


def supervised(scratch, *scripts, deadline=PATIENCE, memory_limit=4000):
    lines = []
    end = run_supervised(
        [[sys.executable, "-uc", script] for script in scripts],
        lambda _, line: lines.append(line.strip()),
        deadline=deadline,
        memory_limit=memory_limit,
        scratch=scratch,
        environment=os.environ,
    )
    return end, lines


def test_a_pipeline_keeps_its_temporary_files_in_the_scratch_folder(tmp_path):
    source = "import tempfile; print(tempfile.gettempdir())"
    end, lines = supervised(tmp_path, source, "print(input()); raise SystemExit(3)")
    assert (lines[0], end.codes, end.stopped) == (str(tmp_path), [0, 3], "")


def test_the_deadline_ends_a_run(tmp_path):
    assert supervised(tmp_path, SLEEPER[-1], deadline=0.1)[0].stopped == "time"


def test_the_memory_limit_ends_a_run_and_its_children(tmp_path):
    script = f"""import subprocess, time
print(subprocess.Popen({SLEEPER!r}).pid)
hoard = b"x" * (300 << 20)
time.sleep(999)"""
    end, lines = supervised(tmp_path, script, memory_limit=250)
    assert end.stopped == "memory"
    living = (p.pid for p in psutil.process_iter(["status"]) if p.info["status"] != "zombie")
    assert int(lines[0]) not in living


def test_workers():
    with local_pool(2) as pool:
        assert {task: done.result() for task, done in pool.completed(abs, [-1, -2])} == {
            -1: 1,
            -2: 2,
        }


def test_results_have_one_writer_and_any_readers(tmp_path):
    limits = Limits(time_limit=7)
    with open_journal(tmp_path, limits):
        with pytest.raises(InputError, match="another campaign"), open_journal(tmp_path, limits):
            pass
        assert read_results(tmp_path).limits == limits
    with open_journal(tmp_path, Limits()) as journal:
        assert journal.results.limits == limits


@pytest.mark.parametrize(
    ("platform", "text", "words"),
    [
        ("linux", "'my solver.msc' -f '#1' 'a&b'", ["my solver.msc", "-f", "#1", "a&b"]),
        (
            "win32",
            r'"C:\my one\s.msc" -I D:\lib "a&b"',
            [r"C:\my one\s.msc", "-I", r"D:\lib", "a&b"],
        ),
    ],
)
def test_commands_are_quoted_as_the_shell_does(monkeypatch, platform, text, words):
    monkeypatch.setattr(sys, "platform", platform)
    assert (system.split_command(text), system.join_command(words)) == (words, text)
