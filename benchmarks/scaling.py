"""Time and memory to the first solution, for each global at one and at ten times a size.

Each model in scaling/ has a search annotation and an objective. It runs as it is, with -f, and
with -f as a satisfaction problem without the annotation. Flattening is not counted.
"""

import resource
import tempfile
from itertools import takewhile
from pathlib import Path

from measuring import (
    OURS,
    ROOT,
    Failure,
    Run,
    argument_parser,
    flatten,
    header,
    measure,
    print_heading,
    print_row,
)

from fzn_adaptive.bench.instances import matches

MODES = ("annotated", "free", "satisfy")
MEMORY_LIMIT = 2 << 30


def without_goal(flat: Path, target: Path) -> Path:
    """Line by line, as the peak size of this process counts towards that of its children."""
    with flat.open() as source, target.open("w") as copy:
        copy.writelines(takewhile(lambda line: not line.startswith("solve"), source))
        copy.write("solve satisfy;\n")
    return target


def first_solution(flat: Path, mode: str, seconds: float) -> Run | None:
    with tempfile.TemporaryDirectory() as folder:
        if mode == "satisfy":
            flat = without_goal(flat, Path(folder, flat.name))
        flags = ["-n", 1, "-s", "-t", int(1000 * seconds), *([] if mode == "annotated" else ["-f"])]
        try:
            run = measure(OURS, *flags, flat)
        except Failure:
            return None
    return run if "----------" in run.output else None


def describe(run: Run | None) -> str:
    return f"{run.cpu_seconds:.2f} s, {run.megabytes:.0f} MB" if run else "none"


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("patterns", nargs="*", help="of the models' names")
    parser.add_argument("--modes", nargs="+", choices=MODES, default=MODES)
    parser.add_argument("--factors", nargs="+", type=float, default=[1, 10], help="of the size")
    parser.add_argument("--seconds", type=float, default=10, help="the limit of each run")
    arguments = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    columns = [(mode, factor) for mode in arguments.modes for factor in arguments.factors]
    print_heading(["Model", "n", *(f"{mode}, {factor:g}n" for mode, factor in columns)])
    for model in sorted((ROOT / "benchmarks" / "scaling").glob("*.mzn")):
        if not matches(model.stem, arguments.patterns):
            continue
        size = int(header(model, "size")[0])
        cells = []
        for mode, factor in columns:
            flat = flatten(model, data=f"n = {int(size * factor)};", with_std=False)
            cells.append(describe(first_solution(flat, mode, arguments.seconds)))
        print_row([model.stem, size, *cells])


if __name__ == "__main__":
    main()
