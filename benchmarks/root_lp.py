"""The time to solve root relaxations from scratch, beside that of HiGHS's dual simplex.

Both get the same linear program: all rows of the pool, before any cut. Neither presolves it. An
instance is left out if it has no rows or too many, or if both solvers take under two milliseconds,
or both run out of time. If only one does, it counts with the time that it took.
"""

import time
from math import isclose
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import highspy
import numpy as np
from measuring import SUITE, argument_parser, models, print_heading, print_row

from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.engine.relaxation_binding import relax
from fzn_adaptive.engine.simplex_binding import LinearProgram, Simplex, export_relaxation
from fzn_adaptive.flatzinc.reader import read_file
from fzn_adaptive.options import Options
from fzn_adaptive.search.session import open_session

MOST_ROWS, MOST_ENTRIES = 50_000, 2_000_000
SHORTEST = 0.002
STEP_TICKS = 10_000_000


class Timing(NamedTuple):
    seconds: float
    iterations: int
    optimum: float | None  # None if it is not reached
    ticks: int = 0


def root_program(path: Path) -> LinearProgram | None:
    engine = open_session(read_file(path), Options()).engine
    relaxed = relax(engine, entries=MOST_ENTRIES, ticks=0)
    return export_relaxation(engine) if relaxed.outcome == Outcome.OK and relaxed.has_rows else None


def time_ours(program: LinearProgram, limit: float) -> Timing:
    started = time.process_time()
    simplex, ticks = Simplex(program), 0
    while True:
        found = simplex.solve(STEP_TICKS)
        seconds, ticks = time.process_time() - started, ticks + found.ticks
        if found.status != "unfinished" or seconds > limit:
            optimum = found.objective if found.status == "optimal" else None
            return Timing(seconds, found.iterations, optimum, ticks)


def time_highs(program: LinearProgram, limit: float) -> Timing:
    highs = highspy.Highs()
    options = {"output_flag": False, "presolve": "off", "solver": "simplex", "threads": 1}
    for name, value in (options | {"simplex_strategy": 1, "time_limit": limit}).items():
        highs.setOptionValue(name, value)
    count = len(program.costs)
    highs.addVars(count, program.column_lower, program.column_upper)
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), program.costs)
    highs.addRows(
        len(program.row_lower),
        program.row_lower,
        program.row_upper,
        len(program.columns),
        program.starts[:-1].astype(np.int32),
        program.columns.astype(np.int32),
        program.coefficients,
    )
    started = time.process_time()
    highs.run()
    seconds = time.process_time() - started
    is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    optimum = highs.getObjectiveValue() if is_optimal else None
    return Timing(seconds, highs.getInfo().simplex_iteration_count, optimum)


def verdict(ours: Timing, theirs: Timing) -> str:
    if ours.optimum is None or theirs.optimum is None:
        return "not reached by " + ("us" if ours.optimum is None else "HiGHS")
    agree = isclose(ours.optimum, theirs.optimum, rel_tol=1e-6, abs_tol=1e-4)
    return "same" if agree else f"{ours.optimum} against {theirs.optimum}"


def main() -> None:
    parser = argument_parser(__doc__)
    sources = "a list or a folder as for `fzn-adaptive bench`, or a folder of .fzn files"
    parser.add_argument("instances", nargs="?", type=Path, default=SUITE, help=sources)
    parser.add_argument("--only", nargs="+", default=[], metavar="PATTERN", help="parts of names")
    parser.add_argument("--time-limit", type=float, default=20, metavar="SECONDS")
    arguments = parser.parse_args()
    sizes = ["Instance", "Rows", "Columns", "Iterations", "HiGHS's"]
    print_heading([*sizes, "ms", "HiGHS's", "Ratio", "Ticks per µs", "Optimum"])
    ratios = []
    for name, path in models(arguments.instances, arguments.only, with_std=False):
        program = root_program(path)
        if not program or len(program.row_lower) > MOST_ROWS:
            continue
        ours, theirs = (
            time_ours(program, arguments.time_limit),
            time_highs(program, arguments.time_limit),
        )
        is_unsolved = ours.optimum is None and theirs.optimum is None
        if is_unsolved or max(ours.seconds, theirs.seconds) < SHORTEST:
            continue
        ratios.append(ours.seconds / theirs.seconds)
        counts = len(program.row_lower), len(program.costs), ours.iterations, theirs.iterations
        times = f"{1000 * ours.seconds:.1f}", f"{1000 * theirs.seconds:.1f}", f"{ratios[-1]:.2f}"
        pace = round(ours.ticks / ours.seconds / 1e6)
        print_row([name, *counts, *times, pace, verdict(ours, theirs)])
    if ratios:
        print(f"\nGeometric mean of {len(ratios)} ratios: {geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
