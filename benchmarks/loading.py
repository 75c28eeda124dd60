"""Time and memory for a large FlatZinc file, and for one a tenth of its size, beside Gecode's.

The model needs one decision, so a whole run is measured: the best of several, in processor seconds.
"""

from pathlib import Path

from measuring import (
    OURS,
    Failure,
    argument_parser,
    flatten,
    measure,
    peer,
    print_heading,
    print_row,
)


def best_of(repeats: int, solver: list[str], model: Path) -> tuple[float, float]:
    runs = [measure(*solver, model) for _ in range(repeats)]
    if not all("slack = 0;" in run.output for run in runs):
        raise Failure(f"{solver[0]} did not solve {model}")
    return min(run.cpu_seconds for run in runs), min(run.megabytes for run in runs)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--tasks", type=int, default=12_000, help="the larger model's size")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    solvers = {"ours": [OURS], "ours, --no-simplify": [OURS, "--no-simplify"]}
    if gecode := peer("gecode"):
        solvers["Gecode"] = [gecode]
    source = Path(__file__).with_suffix(".mzn")
    models = [flatten(source, data=f"n={n}") for n in (options.tasks // 10, options.tasks)]
    sizes = [f"{model.stat().st_size / 10**6:.1f} MB" for model in models]
    units = "seconds", "peak MiB"
    print_heading(["solver", *(f"{unit}, {size}" for unit in units for size in (*sizes, "ratio"))])
    for name, solver in solvers.items():
        seconds, memory = zip(*(best_of(options.repeats, solver, m) for m in models), strict=True)
        cells = [f"{seconds[0]:.2f}", f"{seconds[1]:.2f}", f"{seconds[1] / seconds[0]:.1f}"]
        cells += [f"{memory[0]:.0f}", f"{memory[1]:.0f}", f"{memory[1] / memory[0]:.1f}"]
        print_row([name, *cells])


if __name__ == "__main__":
    main()
