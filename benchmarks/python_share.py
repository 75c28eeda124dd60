"""Python's share of the processor time of `fzn-adaptive -f -i`.

All time outside the engine's calls counts as Python's, though some of it is spent in C: imports,
reading, checking and printing too. Models that are solved within the limit are left out.
"""

import os
import sys
import time
from pathlib import Path

from measuring import argument_parser, largest_instances, measure, print_heading, print_row

TIMED = "--timed-solve"


def timed_solve() -> None:
    """The solve command, with one more statistic."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    from fzn_adaptive.cli.main import main as command
    from fzn_adaptive.engine.engine import Engine
    from fzn_adaptive.search.solver import Solver

    call, statistics = Engine.call, Solver.statistics
    in_engine = until = 0.0

    def timed_call(*arguments: object) -> object:
        nonlocal in_engine, until
        before = time.thread_time()
        outcome = call(*arguments)
        until = time.thread_time()
        in_engine += until - before
        return outcome

    Engine.call = timed_call
    Solver.statistics = lambda solver: statistics(solver) | {"pythonShare": 1 - in_engine / until}
    command()


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="FlatZinc files; default the suite")
    parser.add_argument("--time-limit", type=float, default=20, metavar="SECONDS")
    options = parser.parse_args()
    flags = "-f", "-i", "-s", "-t", round(1000 * options.time_limit)
    print_heading(["model", "Python's share"])
    for name, model in (
        {path.stem: path for path in options.models} or largest_instances()
    ).items():
        run = measure(sys.executable, __file__, TIMED, *flags, model)
        share = run.statistic("pythonShare")
        if share is not None and run.seconds >= options.time_limit:
            print_row([name, f"{share:.1%}"])
        else:
            print_row([name, "left out"])


if __name__ == "__main__":
    if sys.argv[1:2] == [TIMED]:
        del sys.argv[1]
        timed_solve()
    else:
        main()
