"""Resident memory, minute by minute, of a free search that does not end."""

import subprocess
import time
from pathlib import Path

import psutil
from measuring import OURS, Failure, argument_parser, print_heading, print_row


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("flatzinc", type=Path)
    parser.add_argument("--minutes", type=int, default=10)
    options = parser.parse_args()
    print_heading(["Minute", "Greatest size, MiB"])
    with subprocess.Popen([OURS, "-f", options.flatzinc], stdout=subprocess.DEVNULL) as solver:
        try:
            for minute in range(1, options.minutes + 1):
                sizes = []
                for _ in range(60):
                    time.sleep(1)
                    if solver.poll() is not None:
                        raise Failure("the search has ended; choose a harder model")
                    sizes.append(psutil.Process(solver.pid).memory_info().rss)
                print_row([minute, f"{max(sizes) / 2**20:.0f}"])
        finally:
            solver.kill()


if __name__ == "__main__":
    main()
