"""Intermediate solutions give way to a slow reader. The best one never does."""

import os
import signal
import subprocess
from math import inf

import pytest

from fzn_adaptive.cli import pace
from fzn_adaptive.cli.pace import Pace
from fzn_adaptive.cli.watchdog import search_seconds
from fzn_adaptive.system import unread_bytes
from support.command import COMPLETE, PATIENCE, expiring, finish, parse_answer, start, subset_sum
from support.minizinc import COMMAND


class Reader:
    """Empties the pipe, then renders each whole solution in it for a fixed time. Also the clock."""

    def __init__(self, seconds, monkeypatch, time_limit=20):
        self.seconds, self.now, self.busy_until = seconds, 0, 0
        self.pipe = self.text = ""
        monkeypatch.setattr(pace, "time", self)
        self.pace = Pace(self.write, self.unread, time_limit)

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds

    def write(self, text):
        self.pipe += text
        self.unread()

    def unread(self):
        if self.pipe and self.now >= self.busy_until:
            self.busy_until = self.now + self.seconds * self.pipe.count(";")
            self.text, self.pipe = self.text + self.pipe, ""
        return len(self.pipe)

    def follow(self, count):
        """A search that has a better solution every 10 ms. Returns those that were written."""
        written = []
        for value in range(count):
            if value == count - 1 or self.pace.is_ready():
                assert value == count - 1 or self.now >= self.busy_until
                self.pace.write(f"x = {value};")
                written.append(value)
            self.now += 0.01
        assert self.text + self.pipe == "".join(f"x = {value};" for value in written)
        return written


def test_unread_bytes_of_a_pipe_and_of_a_file(tmp_path):
    reader, writer = os.pipe()
    with open(reader, "rb", 0) as out, open(writer, "wb", 0) as into:
        into.write(b"12345")
        out.read(2)
        assert unread_bytes(writer) == 3
    with open(tmp_path / "file", "wb", 0) as file:
        file.write(b"12345")
        assert unread_bytes(file.fileno()) == 0


@pytest.mark.parametrize("seconds", [0, 0.005, 0.0101])
def test_a_quick_reader_misses_nothing(monkeypatch, seconds):
    assert Reader(seconds, monkeypatch).follow(500) == list(range(500))


@pytest.mark.parametrize("seconds", [0.3, 2, 1000])
@pytest.mark.parametrize(("time_limit", "patience"), [(20, 0.4), (inf, 1)])
def test_a_slow_reader_has_no_queue_and_hardly_delays_the_search(
    monkeypatch, seconds, time_limit, patience
):
    reader = Reader(seconds, monkeypatch, time_limit)
    written = reader.follow(1000)
    assert 10 / seconds < len(written) <= reader.now / seconds + 2
    assert reader.pipe.count(";") == 1
    assert reader.now < (10 + patience) * 1.02


def test_the_margin_is_small():
    assert [search_seconds(limit) for limit in (600, 2, 0.4)] == pytest.approx([599.8, 1.8, 0.3])


CLIMB = """var 1..50: x :: output_var;
solve :: int_search([x], input_order, indomain_min, complete) maximize x;"""


def test_a_reader_that_is_busy_until_the_end_gets_the_optimum_next(model_file):
    with start(model_file(CLIMB), "-i", "-s") as process:
        process.wait(PATIENCE)
        answer = finish(process)
    assert (answer.values("x"), answer.status, answer.errors) == ([1, 50], COMPLETE, "")
    assert answer.statistics["objective"] == "50"


def test_every_improving_solution_waits_in_the_pipe_if_all_are_asked_for(model_file):
    with start(model_file(CLIMB), "-a") as process:
        process.wait(PATIENCE)
        assert finish(process).values("x") == list(range(1, 51))


@pytest.mark.parametrize("ending", ["time limit", "signal"])
def test_a_reader_that_is_rendering_gets_only_the_best_after_that(model_file, ending):
    """It has emptied the pipe, which is not the same as being ready."""
    command = expiring("solutions > 3" if ending == "time limit" else "False")
    process = start(model_file(subset_sum(50)), "-i", "-v", "-s", command=command)
    first = b""
    while not first.endswith(b"----------\n"):
        first += os.read(process.stdout.fileno(), 1)
    if ending == "signal":
        lines = (line for line in process.stderr if "solution by" in line)
        assert all(next(lines) for _ in range(4))
        process.send_signal(signal.SIGTERM)
    process.wait(PATIENCE)
    answer = finish(process)
    assert answer.values("miss") == [int(answer.statistics["objective"])]
    assert int(answer.statistics["solutions"]) > 3


def test_progress_lines_in_the_same_pipe_break_no_solution(model_file):
    words = [COMMAND, "-i", "-v", model_file(CLIMB)]
    merged = subprocess.check_output(words, stderr=subprocess.STDOUT, text=True).splitlines()
    output = "".join(f"{line}\n" for line in merged if line.startswith(("x", "---", "===")))
    answer = parse_answer(output, "", 0)
    assert (answer.values("x")[-1], answer.status) == (50, COMPLETE)
    assert all(line.endswith(";") for line in merged if line.startswith("x"))
