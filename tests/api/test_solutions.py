"""`solutions`, and that no thread outlives its loop."""

import _thread
import signal
import threading

import pytest

from fzn_adaptive import InputError, solutions, solve
from search.test_small_models import tour
from support.command import endless, pigeons

CLIMB = """var 1..9: x :: output_var;
solve :: int_search([x], input_order, indomain_min, complete) maximize x;"""
THREADED = (tour(80), ["-f", "-p", "2"])


@pytest.fixture(autouse=True)
def no_thread_is_left():
    before = set(threading.enumerate())
    yield
    assert set(threading.enumerate()) <= before


def test_each_solution_comes_with_objective_bound_and_time():
    stream = solutions(CLIMB)
    found = list(stream)
    assert found == [{"x": x} for x in range(1, 10)]
    assert [(s.objective, s.bound) for s in found] == [(x, 9) for x in range(1, 10)]
    assert [s.time for s in found] == sorted(s.time for s in found)
    assert (stream.result.status, stream.result.solutions) == ("optimal", [{"x": 9}])


@pytest.mark.parametrize("flags", [[], ["-a"], ["-n", "2"]])
def test_without_an_objective_the_flags_say_how_many(flags):
    text = "var 1..3: x :: output_var; solve satisfy;"
    assert list(solutions(text, flags)) == solve(text, flags).solutions


def test_a_model_without_solutions_yields_none():
    stream = solutions(pigeons(4, 3) + "solve satisfy;")
    assert (list(stream), stream.result.status) == ([], "unsatisfiable")


def test_bad_input_is_reported_at_the_call():
    with pytest.raises(InputError, match="not a flag"):
        solutions(CLIMB, ["x"])


def test_a_break_stops_the_search_although_the_iterator_is_kept():
    before, stream = threading.active_count(), solutions(*THREADED, time_limit=1000)
    for _ in stream:
        assert threading.active_count() > before
        break
    assert threading.active_count() == before
    assert (list(stream), stream.result.status) == ([], "satisfied")


def test_an_exception_in_the_loop_stops_the_search():
    before = threading.active_count()
    with pytest.raises(ZeroDivisionError) as caught:
        for solution in solutions(*THREADED, time_limit=1000):
            solution.objective / 0
    assert caught.traceback
    assert threading.active_count() == before


@pytest.mark.parametrize("threads", ["1", "2"])
def test_ctrl_c_stops_the_search(threads, request):
    # A shell starts its background jobs with Ctrl-C ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    timer = threading.Timer(0.05, _thread.interrupt_main)
    stream = solutions(endless(), ["--no-simplify", "--heuristic", "dom", "-p", threads])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        list(stream)
    timer.join()
    assert stream.result.status == "unknown"


def test_next_and_close():
    stream = solutions(*THREADED, time_limit=1000)
    assert next(stream).objective > 0
    stream.close()
    assert next(stream, None) is None
