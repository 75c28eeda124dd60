import os
import subprocess
import sys

import pytest

from fzn_adaptive.cli import pace
from fzn_adaptive.cli.minizinc_process import MiniZinc
from fzn_adaptive.cli.pace import Pace, Times, plan_times, unread_bytes
from support.minizinc import COMMAND


class Reader:
    """Takes a fixed time to render a solution, and reads nothing meanwhile. Also the clock."""

    def __init__(self, seconds, monkeypatch, *, is_minizinc):
        self.seconds, self.now, self.rendered = seconds, 0, []
        self.pace = Pace(self.unread, self if is_minizinc else None, Times(0, 20, 20.1))
        monkeypatch.setattr(pace, "time", self)

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds

    def unread(self):
        return int(bool(self.rendered) and self.now < self.rendered[-1] - self.seconds)

    def is_working(self):
        return bool(self.rendered) and self.now < self.rendered[-1]

    def seconds_worked(self):
        to_come = max(self.rendered[-1] - self.now, 0) if self.rendered else 0
        return self.seconds * len(self.rendered) - to_come

    def take_solution(self):
        self.rendered.append(max([self.now, *self.rendered[-1:]]) + self.seconds)
        self.pace.wrote(0)

    def follow(self):
        """A search that has a better solution every 10 ms. Whether the last one is passed on."""
        while self.now < self.pace.finishing_time():
            self.pace.watch_rendering()
            if self.pace.is_ready(self.now):
                self.take_solution()
            self.now += 0.01
        if is_in_time := self.pace.await_last_turn():
            self.take_solution()
        return is_in_time


READERS = pytest.mark.parametrize("is_minizinc", [False, True])


def test_unread_bytes_of_a_pipe_and_of_a_file(tmp_path):
    reader, writer = os.pipe()
    with open(reader, "rb", 0) as out, open(writer, "wb", 0) as into:
        into.write(b"12345")
        out.read(2)
        assert unread_bytes(writer) == 3
    with open(tmp_path / "file", "wb", 0) as file:
        file.write(b"12345")
        assert unread_bytes(file.fileno()) == 0


@READERS
def test_a_quick_reader_gets_everything_up_to_the_deadline(monkeypatch, is_minizinc):
    reader = Reader(0, monkeypatch, is_minizinc=is_minizinc)
    assert reader.follow()
    assert len(reader.rendered) > 2000


@READERS
@pytest.mark.parametrize("seconds", [0.05, 0.3, 2, 4])
def test_a_slow_reader_gets_the_last_solution_in_time(monkeypatch, seconds, is_minizinc):
    reader = Reader(seconds, monkeypatch, is_minizinc=is_minizinc)
    assert reader.follow()
    assert 20 - seconds < reader.rendered[-1] <= 20.1


@pytest.mark.parametrize(("seconds", "shown"), [(6, 2), (9, 2), (10, 1), (19, 1)])
def test_minizinc_gets_no_solution_that_it_would_show_too_late(monkeypatch, seconds, shown):
    reader = Reader(seconds, monkeypatch, is_minizinc=True)
    assert reader.follow() == (shown > 1)
    assert len(reader.rendered) == shown
    assert reader.rendered[-1] <= 20


@pytest.mark.parametrize(("seconds", "end"), [(9, 10), (1000, 20)])
def test_a_pause_costs_at_most_half_of_the_time_and_no_solution(monkeypatch, seconds, end):
    reader = Reader(seconds, monkeypatch, is_minizinc=False)
    assert reader.follow()
    assert reader.now == pytest.approx(end, abs=0.02)


def test_a_large_first_solution_at_the_last_moment_is_shown_in_time(monkeypatch):
    reader = Reader(0.5, monkeypatch, is_minizinc=True)
    reader.pace.expect(50_000)
    reader.now = reader.pace.finishing_time()
    reader.take_solution()
    assert 19.5 < reader.rendered[-1] <= 20


@pytest.mark.parametrize(("is_minizinc", "end"), [(True, 10), (False, 20)])
def test_a_huge_output_costs_half_of_the_time_and_only_for_minizinc(monkeypatch, is_minizinc, end):
    reader = Reader(0, monkeypatch, is_minizinc=is_minizinc)
    reader.pace.expect(10**9)
    assert reader.pace.finishing_time() == end


def test_a_queue_of_solutions_is_not_taken_for_one_slow_one(monkeypatch):
    reader = Reader(0.05, monkeypatch, is_minizinc=True)
    for _ in range(200):
        reader.take_solution()
    reader.now = 19
    reader.pace.watch_rendering()
    assert reader.pace.finishing_time() == 20


@pytest.mark.parametrize(("unread", "is_ready"), [(1000, True), (60_000, False)])
def test_without_a_limit_solutions_are_skipped_only_when_the_pipe_fills(unread, is_ready):
    unlimited = Pace(lambda: unread, None, None)
    unlimited.wrote(0)
    assert unlimited.is_ready(1) == is_ready
    assert unlimited.await_last_turn()


def test_a_solution_that_is_slow_to_prepare_is_started_in_time():
    limited = Pace(lambda: 0, None, Times(0, 20, 20.1))
    limited.wrote(preparation=0.4)
    assert limited.finishing_time() == pytest.approx(19.4)


@pytest.fixture
def minizinc(tmp_path):
    """One that has worked for 3 s and holds 100 MB."""
    ticks, pages = 3 * os.sysconf("SC_CLK_TCK"), 10**8 // os.sysconf("SC_PAGE_SIZE")
    (tmp_path / "stat").write_text(f"7 (minizinc) S {'0 ' * 10}{ticks} 0 {'0 ' * 8}{pages} 0")
    with open(tmp_path / "stat") as file:
        yield MiniZinc(file.fileno())


@pytest.mark.parametrize(
    ("seconds", "age", "deadline", "limit"),
    [
        (20, 2, 17.35, 18),
        (20, 3600, 19.35, 20),
        (20, -60, 19.35, 20),
        (2.4, 2, 0.1, 0.4),
        (1, 2, 0, -1),
    ],
    ids=["written just now", "an old file", "from the future", "little left", "nothing left"],
)
def test_the_limit_allows_for_minizincs_writing_and_freeing(
    minizinc, model_file, monkeypatch, seconds, age, deadline, limit
):
    path = model_file("")
    os.utime(path, (10_000 - age, 10_000))
    monkeypatch.setattr("time.time", lambda: 10_000)
    monkeypatch.setattr("time.monotonic", lambda: 0)
    planned = plan_times(0, seconds, str(path), minizinc)
    assert planned == pytest.approx((0, deadline, limit), abs=0.01)


def test_without_minizinc_the_limit_allows_only_for_our_own_start_and_end():
    assert MiniZinc.as_parent() is None
    assert plan_times(0, 20, "missing", None) == (0, 19.8, 20)
    assert plan_times(0, 0.2, "missing", None) == pytest.approx((0, 0.15, 0.2))


CLIMB = """var 1..50: x :: output_var;
solve :: int_search([x], input_order, indomain_min, complete) maximize x;"""

WORK = "while time.process_time() < 2: pass"


@pytest.fixture
def through_stand_in(solve, tmp_path):
    """A parent named `minizinc` that is held up by the first solution."""

    def run(hold_up, limit, command=(COMMAND,)):
        script = tmp_path / "minizinc"
        script.write_text(f"""#!{sys.executable}
import subprocess, sys, time
with subprocess.Popen(sys.argv[1:], stdout=subprocess.PIPE, text=True) as solver:
    print(solver.stdout.readline(), end="")
    {hold_up}
    print(solver.stdout.read(), end="")
""")
        script.chmod(0o755)
        return solve(CLIMB, "-i", "-s", "-t", limit, command=(script, *command))

    return run


def test_a_solution_that_is_left_out_is_named_and_nothing_is_claimed(through_stand_in):
    answer = through_stand_in(WORK, 3000)
    assert (answer.values("x"), answer.status, answer.statistics["objective"]) == ([1], None, "1")
    assert "a solution with objective 50 is left out" in answer.errors


@pytest.mark.parametrize(("hold_up", "limit"), [(WORK, 60_000), ("time.sleep(3)", 3000)])
def test_the_best_is_passed_on_if_there_is_time_or_minizinc_only_waits(
    through_stand_in, hold_up, limit
):
    answer = through_stand_in(hold_up, limit)
    assert (answer.values("x")[-1], answer.status, answer.errors) == (50, "==========", "")


@pytest.mark.parametrize(("name", "last"), [("minizinc", "x = 1;"), ("other", "x = 50;")])
def test_a_minizinc_at_the_end_of_a_pipeline_is_watched_too(model_file, tmp_path, name, last):
    script = tmp_path / name
    script.write_text(f"""#!{sys.executable}
import sys, time
print(sys.stdin.readline(), end="")
{WORK}
print(sys.stdin.read(), end="")
""")
    script.chmod(0o755)
    with subprocess.Popen(script, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as end:
        words = [COMMAND, "-i", "-t", "3000", model_file(CLIMB)]
        subprocess.run(words, stdout=end.stdin, check=True)
        shown = end.communicate()[0].splitlines()
    assert [line for line in shown if line.startswith("x")][-1] == last


STUCK = """
import time
from fzn_adaptive.cli.main import main
from fzn_adaptive.search.solver import Solver

def steps(solver, real_steps=Solver.steps):
    solutions = filter(None, real_steps(solver))
    yield next(solutions)
    for _ in range(40):
        time.sleep(0.1)
        yield None
    next(solutions)
    time.sleep(60)

Solver.steps = steps
main()"""


def test_the_watchdog_too_ends_early_enough_for_a_slow_rendering(through_stand_in):
    answer = through_stand_in(WORK, 9000, (sys.executable, "-c", STUCK))
    assert (answer.values("x"), answer.errors) == ([1, 2], "")


def test_no_time_to_search_is_explained(through_stand_in):
    answer = through_stand_in("", 0)
    assert answer.status == "=====UNKNOWN====="
    assert "no time is left to search" in answer.errors
