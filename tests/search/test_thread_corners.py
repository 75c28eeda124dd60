"""Races between threads, with the order of events forced."""

import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from fzn_adaptive.caching import cached_property
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.command import PATIENCE, UNKNOWN, subset_sum

# The search's thread ends and finishes before the thread that stopped it gets any further.
OVERTAKEN = """
import threading
from fzn_adaptive.cli.printer import Printer
from fzn_adaptive.ending import Ending
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver

def overtake():
    del solver.stop
    thread = threading.Thread(target=printer.finish)
    thread.start()
    thread.join()

printer = Printer("model.fzn", Options(), 0)
solver = Solver(read_text("var 1..2: x; solve satisfy;"), Options())
solver.stop = overtake
printer.begin(solver, None)
printer.finish(Ending.MEMORY_LIMIT, cause="the memory limit")
"""


def test_the_cause_of_a_stop_is_told_whichever_thread_finishes():
    ended = subprocess.run(
        [sys.executable, "-P", "-c", OVERTAKEN],
        capture_output=True,
        text=True,
        timeout=PATIENCE,
        check=True,
    )
    assert (ended.stdout, ended.stderr) == (UNKNOWN + "\n", "the memory limit\n")


def test_a_solution_that_is_still_on_its_way_can_be_had():
    solver = Solver(read_text(subset_sum(40)), Options(threads=2))
    steps = solver.steps()
    first = next(filter(None, steps))
    deadline = time.monotonic() + PATIENCE
    while not (late := solver.better_than(first.objective)):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    steps.close()
    assert late.objective < first.objective


def test_no_thread_waits_for_the_cached_property_of_another():
    both = threading.Barrier(2, timeout=PATIENCE)

    class Costly:
        @cached_property
        def place(self):
            return both.wait()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(lambda _: Costly().place, range(2))) == [0, 1]
