"""How soon after SIGTERM the output is complete, and the process gone.

The signal is sent at moments spread over the run, so that it meets every phase of it.
"""

import subprocess
import time
from pathlib import Path
from statistics import median

from measuring import OURS, argument_parser, largest_instances, print_heading, print_row


def reaction(model: Path, delay: float) -> tuple[float, float] | None:
    """None if the solve ends sooner."""
    command = [OURS, "-f", "-s", model]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        time.sleep(delay)
        if process.poll() is not None:
            return None
        sent = time.perf_counter()
        process.terminate()
        while process.stdout.readline() not in (b"%%%mzn-stat-end\n", b""):
            pass
        printed = time.perf_counter()
    return printed - sent, time.perf_counter() - sent


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="FlatZinc files; default the suite")
    parser.add_argument("--latest", type=float, default=1, metavar="SECONDS")
    parser.add_argument("--signals", type=int, default=10, help="per model")
    options = parser.parse_args()
    delays = [options.latest * (step + 1) / options.signals for step in range(options.signals)]
    print_heading(["model", "signals", "output: median ms", "worst", "exit: median ms", "worst"])
    for name, model in (
        {path.stem: path for path in options.models} or largest_instances()
    ).items():
        reactions = list(filter(None, (reaction(model, delay) for delay in delays)))
        columns = zip(*reactions, strict=True)
        cells = [f"{1000 * summary(times):.0f}" for times in columns for summary in (median, max)]
        print_row([name, len(reactions), *(cells or ["-"] * 4)])


if __name__ == "__main__":
    main()
