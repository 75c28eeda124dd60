import os

import pytest

from fzn_adaptive.cli.pace import Pace, seconds_to_search, unread_bytes


class Reader:
    """Takes a fixed time to render a solution, and reads nothing meanwhile."""

    def __init__(self, seconds, deadline):
        self.seconds, self.now, self.free_at, self.knocks = seconds, 0, 0, 0
        self.has_knock, self.rendered = False, []
        self.pace = Pace(self.unread, self.knock, started=0, deadline=deadline)

    def unread(self):
        return int(self.has_knock and self.now < self.free_at)

    def knock(self):
        self.has_knock = True
        self.knocks += 1

    def take_solution(self):
        self.has_knock, self.free_at = False, max(self.free_at, self.now) + self.seconds
        self.rendered.append(self.free_at)
        self.pace.wrote(0)

    def follow(self, deadline):
        """A search that has a better solution every 10 ms."""
        while self.now < deadline and not self.pace.is_time_to_finish(self.now):
            if self.pace.is_ready(self.now):
                self.take_solution()
            self.now += 0.01
        self.take_solution()


def test_unread_bytes_of_a_pipe_and_of_a_file(tmp_path):
    reader, writer = os.pipe()
    with open(reader, "rb", 0) as out, open(writer, "wb", 0) as into:
        into.write(b"12345")
        out.read(2)
        assert unread_bytes(writer) == 3
    with open(tmp_path / "file", "wb", 0) as file:
        file.write(b"12345")
        assert unread_bytes(file.fileno()) == 0


def test_a_quick_reader_gets_everything_up_to_the_deadline():
    reader = Reader(0, deadline=10)
    reader.follow(10)
    assert len(reader.rendered) > 1000


@pytest.mark.parametrize("seconds", [0.05, 0.3, 2, 6])
def test_a_slow_reader_gets_the_last_solution_in_time(seconds):
    reader = Reader(seconds, deadline=20)
    reader.follow(20)
    assert 20 - seconds < reader.rendered[-1] <= 20
    assert reader.knocks == len(reader.rendered) - 1


def test_a_pause_costs_at_most_half_of_the_time_and_a_reader_that_never_reads_none():
    for seconds, end in [(9, 10), (1000, 20)]:
        reader = Reader(seconds, deadline=20)
        reader.follow(20)
        assert reader.now == pytest.approx(end, abs=0.02)


@pytest.mark.parametrize(("unread", "is_ready"), [(1000, True), (60_000, False)])
def test_without_a_limit_solutions_are_skipped_only_when_the_pipe_fills(unread, is_ready):
    pace = Pace(lambda: unread, pytest.fail, started=0, deadline=None)
    pace.wrote(0)
    assert pace.is_ready(1) == is_ready


def test_a_solution_that_is_slow_to_prepare_is_started_in_time():
    pace = Reader(0, deadline=20).pace
    pace.wrote(preparation=0.4)
    assert [pace.is_time_to_finish(now) for now in (19.3, 19.5)] == [False, True]


def test_the_limit_allows_for_writing_a_file_only_if_minizinc_may_just_have_done_so(tmp_path):
    path = tmp_path / "model.fzn"
    reader, pipe = os.pipe()
    with open(path, "wb") as file, open(reader, "rb"), open(pipe, "wb"):
        file.truncate(10_000_000)
        assert seconds_to_search(20, str(path), pipe) == pytest.approx(19.2)
        assert 0 < seconds_to_search(0.2, str(path), pipe) < 0.1
        assert seconds_to_search(20, str(path), file.fileno()) == pytest.approx(19.9)
        os.utime(path, (0, 0))
        assert seconds_to_search(20, str(path), pipe) == pytest.approx(19.9)
        assert seconds_to_search(20, str(tmp_path / "missing"), pipe) == pytest.approx(19.9)
