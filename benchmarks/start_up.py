"""The time for a trivial model, beside that of importing numpy: medians of alternating runs."""

import os
import sys
import tempfile
from pathlib import Path
from statistics import median

from measuring import OURS, argument_parser, measure, print_heading, print_row


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--repeats", type=int, default=21)
    options = parser.parse_args()
    # The solver starts no BLAS threads, so the yardstick is spared them too.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "trivial.fzn")
        model.write_text("var 1..3: x :: output_var; constraint int_ne(x, 1); solve satisfy;")
        commands = {
            "import numpy": (sys.executable, "-c", "import numpy"),
            "trivial model": (OURS, model),
            "trivial model, -f": (OURS, "-f", model),
        }
        rounds = [[measure(*words) for words in commands.values()] for _ in range(options.repeats)]
    times = [median(run.cpu_seconds for run in runs) for runs in zip(*rounds, strict=True)]
    print_heading(["command", "processor ms", "ratio"])
    for name, seconds in zip(commands, times, strict=True):
        print_row([name, f"{1000 * seconds:.0f}", f"{seconds / times[0]:.2f}"])


if __name__ == "__main__":
    main()
