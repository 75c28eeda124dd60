"""Race each global constraint of our library against its standard decomposition.

Both sides use our engine, and their times are processor seconds, flattening included. A folder of
globals/ holds a model with one integer parameter, n, and comments such as

    % Overrides: fzn_cumulative*.mzn
    % Sizes: 20 30

The other side gets a copy of the library without the overriding files.
"""

import argparse
import re
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from measuring import (
    MINIZINC,
    OURS,
    ROOT,
    argument_parser,
    header,
    measure,
    print_heading,
    print_row,
)

from fzn_adaptive.registration import configuration

MODELS = ROOT / "benchmarks" / "globals"


class Result(NamedTuple):
    seconds: float
    answer: str | None  # None if the time ran out


def solver_without(patterns: list[str], folder: Path) -> Path:
    library = shutil.copytree(ROOT / "mznlib", folder / "mznlib")
    for pattern in patterns:
        overrides = list(library.glob(pattern))
        if not overrides:
            sys.exit(f"mznlib has no {pattern}")
        for path in overrides:
            path.unlink()
    solver = folder / "raced.msc"
    solver.write_text(configuration(OURS, str(library), "0-raced"))
    return solver


def solve(solver: Path, model: Path, size: str, options: argparse.Namespace) -> Result:
    flags = ["-s", "--time-limit", round(options.time_limit * 1000), *["-f"] * options.free]
    flags += ["--output-mode", "dzn", "--output-objective"]
    run = measure(MINIZINC, "--solver", solver, *flags, "-D", f"n={size}", model)
    objectives = re.findall(r"^_objective = (\S+);", run.output, re.MULTILINE)
    if "=====UNSATISFIABLE=====" in run.output:
        return Result(run.cpu_seconds, "unsatisfiable")
    if objectives and "==========" in run.output:
        return Result(run.cpu_seconds, objectives[-1])
    if not objectives and "----------" in run.output:
        return Result(run.cpu_seconds, "satisfiable")
    return Result(options.time_limit, None)


def race(model: Path, options: argparse.Namespace) -> None:
    sizes = header(model, "Sizes")
    with tempfile.TemporaryDirectory() as folder:
        solvers = (
            solver_without([], Path(folder, "ours")),
            solver_without(header(model, "Overrides"), Path(folder, "standard")),
        )
        pairs = [[solve(solver, model, size, options) for solver in solvers] for size in sizes]
    for size, (ours, standard) in zip(sizes, pairs, strict=True):
        if len({ours.answer, standard.answer} - {None}) > 1:
            sys.exit(f"{model}, n={size}: we answer {ours.answer}, the standard {standard.answer}")
    times = [
        ", ".join(f"{'' if result.answer else '>'}{result.seconds:.2f}" for result in side)
        for side in zip(*pairs, strict=True)
    ]
    speed_up = geometric_mean(standard.seconds / ours.seconds for ours, standard in pairs)
    name = model.parent.name + (f"/{model.stem}" if len(models_of(model.parent)) > 1 else "")
    print_row([name, ", ".join(sizes), *times, f"{speed_up:.2f}"])


def models_of(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.mzn"))


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="folders of globals/; default all")
    parser.add_argument("-f", "--free", action="store_true", help="ignore the models' own search")
    parser.add_argument("--time-limit", type=float, default=10, metavar="SECONDS")
    options = parser.parse_args()
    folders = [MODELS / name for name in options.names] or sorted(MODELS.glob("*/"))
    for folder in folders:
        if not models_of(folder):
            parser.error(f"{folder} holds no model")
    print_heading(["global", "n", "ours (s)", "standard (s)", "speed-up (geometric mean)"])
    for folder in folders:
        for model in models_of(folder):
            race(model, options)


if __name__ == "__main__":
    main()
