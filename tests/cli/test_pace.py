import os

import pytest

from fzn_adaptive.cli.pace import Pace, seconds_to_search, unread_bytes


class Pipe:
    def __init__(self, unread):
        self.unread = unread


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
    pace = Pace(lambda: 40, started=0, deadline=10)
    for step in range(999):
        assert pace.is_ready(step / 100)
        pace.wrote(step / 100, step / 100)
    assert not pace.is_time_to_finish(9.99)


def test_a_slow_reader_gets_the_last_solution_in_time():
    pipe = Pipe(unread=40)
    pace = Pace(lambda: pipe.unread, started=0, deadline=20)
    pace.wrote(1, 1)
    assert not pace.is_ready(3)
    assert not pace.is_time_to_finish(19.9)  # it may never read at all
    pipe.unread = 0
    assert [pace.is_ready(now) for now in (3.1, 5.0, 5.2, 13.9, 14.1)] == [0, 0, 1, 1, 0]
    assert [pace.is_time_to_finish(now) for now in (16.9, 17.1)] == [False, True]


def test_a_pause_costs_at_most_a_quarter_of_the_time():
    pipe = Pipe(unread=40)
    pace = Pace(lambda: pipe.unread, started=0, deadline=20)
    pace.wrote(1, 1)
    pace.is_ready(11)
    pipe.unread = 0
    pace.is_ready(11.1)
    assert [pace.is_time_to_finish(now) for now in (14.9, 15.1)] == [False, True]


def test_a_solution_that_is_slow_to_prepare_is_started_in_time():
    pace = Pace(lambda: 0, started=0, deadline=20)
    pace.wrote(1, 1, preparation=0.4)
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
