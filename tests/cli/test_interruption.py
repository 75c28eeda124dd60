"""Time limits and signals. How soon the solver reacts is measured in benchmarks/reaction.py."""

import os
import signal

import pytest

from support.command import UNKNOWN, expiring, finish, start, subset_sum

SIGNALS = pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=str)
THREADS = pytest.mark.parametrize("threads", [1, 2])

# The factors of a prime: their bounds close in by one value at a time, in a single propagation.
CREEPING = f"""
var 2..{2**61}: x; var 2..{2**61}: y; constraint int_times(x, y, {2**61 - 1}); solve satisfy;"""


def wait_for(stream, words):
    assert any(words in line for line in iter(stream.readline, ""))


@THREADS
def test_the_best_solution_is_printed_at_the_time_limit(solve, threads):
    answer = solve(subset_sum(50), "-s", "-p", threads, command=expiring("solutions > 1"))
    (miss,) = answer.values("miss")
    assert (answer.status, answer.exit_code) == (None, 0)
    assert int(answer.statistics["objectiveBound"]) < miss == int(answer.statistics["objective"])


@SIGNALS
@THREADS
def test_the_best_solution_is_printed_on_a_signal(model_file, number, threads):
    process = start(model_file(subset_sum(50)), "-v", "-s", "-p", threads)
    wait_for(process.stderr, "solution by")
    process.send_signal(number)
    answer = finish(process)
    assert answer.values("miss") == [int(answer.statistics["objective"])]
    assert (answer.status, answer.exit_code) == (None, 0)


def test_a_stream_of_solutions_ends_between_two_of_them(solve):
    model = f"var 1..{10**15}: x :: output_var; solve satisfy;"
    answer = solve(model, "-a", "-s", command=expiring("solutions > 100"))
    assert 0 < len(answer.solutions) == int(answer.statistics["solutions"])
    assert (answer.status, answer.exit_code) == (None, 0)


@pytest.mark.parametrize("limit", [-5, 0, 500])
def test_the_time_limit_breaks_into_a_long_propagation(solve, limit):
    answer = solve(CREEPING, "-t", limit)
    assert (answer.solutions, answer.status, answer.exit_code) == ([], UNKNOWN, 0)
    assert ("no time is left to search" in answer.errors) == (limit <= 0)


@pytest.fixture
def endless_file(tmp_path):
    os.mkfifo(tmp_path / "m.fzn")
    return tmp_path / "m.fzn"


def test_the_time_limit_breaks_into_loading(endless_file):
    answer = finish(start(endless_file, "-t", 500, "-s"))
    assert (answer.status, answer.statistics["solutions"], answer.exit_code) == (UNKNOWN, "0", 0)


@SIGNALS
def test_a_signal_breaks_into_loading(endless_file, number):
    process = start(endless_file)
    with endless_file.open("w"):
        process.send_signal(number)
        answer = finish(process)
    # MiniZinc reads no output after a signal until stderr has had a line.
    assert (answer.status, answer.errors, answer.exit_code) == (UNKNOWN, "\n", 0)
