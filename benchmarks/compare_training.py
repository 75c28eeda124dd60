"""Trains on three instances of each problem, and tests on the other two against no training.

It takes the problems of a list that have one model and five data files, in the list's order, or
with --every N each Nth of them.
"""

import re
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from measuring import OURS, Failure, argument_parser, measure, print_heading, print_row

from fzn_adaptive.bench.instances import find_instances


def problems(source: Path) -> list[tuple[Path, list[Path]]]:
    data = defaultdict(list)
    for instance in find_instances(source):
        if len(instance.data) == 1:
            data[instance.model] += instance.data
    return [(model, files) for model, files in data.items() if len(files) == 5]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("instances", type=Path)
    parser.add_argument("--every", type=int, default=1, metavar="N")
    parser.add_argument("--time-limit", default="10")
    parser.add_argument("--task-time", default="1")
    parser.add_argument("--tasks", default="20")
    parser.add_argument("--candidates", default="6")
    parser.add_argument("--seeds", default="1")
    options = parser.parse_args()
    flags = ["--time-limit", options.time_limit, "--task-time", options.task_time]
    flags += ["--tasks", options.tasks, "--seeds", options.seeds, "--hold-out", 2]
    flags += ["--candidates", options.candidates]
    print_heading(["Problem", "With the profile", "Without", "Share of the points"])
    shares = []
    for model, files in problems(options.instances)[:: options.every]:
        with tempfile.TemporaryDirectory() as folder:
            # The second and the fourth are kept out, so that sizes are mixed in both sets.
            order = [*files[::2], *files[1::2]]
            try:
                said = measure(
                    OURS, "train", model, *order, "-o", f"{folder}/p.json", *flags
                ).output
            except Failure as failure:
                print_row([model.parent.name, str(failure).splitlines()[1], "", ""])
                continue
        runs = zip(*re.findall(r"with: (.*); without: (.*)", said), strict=True)
        shares.append(float(re.findall(r"([\d.]+)% of the points", said)[0]))
        print_row([model.parent.name, *map("; ".join, runs), f"{shares[-1]:.0f}%"])
    print(f"\n{fmean(shares):.1f}% of the points on {len(shares)} problems")


if __name__ == "__main__":
    main()
