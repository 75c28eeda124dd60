"""Learn each predicate of learned/, and race its model with and without the learned propagator.

With --unedited, nothing is learned beforehand. The models run as they are, with `--consistency
plain` and without, which shows what a solve learns by itself. --against adds another solver.

Times are processor seconds, flattening and start-up included, summed over the seeds. A model has
one integer parameter, n, and comments such as

    % Learn: --predicate NAME
    % Sizes: 5 6

Without sizes, it is only learned.
"""

import argparse
import re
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

from fzn_adaptive.registration import configuration, library_folder

MODELS = ROOT / "benchmarks" / "learned"


class Result(NamedTuple):
    seconds: float
    failures: int
    answers: set[str | None]  # None if the time ran out


def learn(model: Path, folder: Path) -> Path:
    """Prints a row, and returns the model with its calls changed."""
    flags = header(model, "Learn")
    name = flags[1]
    run = measure(OURS, "learn", model, *flags, "--out", folder, "--minizinc", MINIZINC)
    shares = re.findall(r"([\d.]+%)$", run.output, re.MULTILINE)
    print_row([name, f"{run.cpu_seconds:.1f}", *shares])
    # By its path, or a shipped file of that name would be found first.
    text = f'include "{folder}/learned/{name}.mzn";\n'
    text += re.sub(rf"(?<!predicate )\b{name}\(", f"{name}_learned(", model.read_text())
    (folder / model.name).write_text(text)
    return folder / model.name


class Entrant(NamedTuple):
    solver: Path
    model: Path
    flags: tuple[str, ...] = ()


def solve(entrant: Entrant, size: str, options: argparse.Namespace) -> Result:
    solver, model, own_flags = entrant
    flags = [*own_flags, "-s", "--time-limit", round(options.time_limit * 1000), "-D", f"n={size}"]
    flags += ["--output-mode", "dzn", "--output-objective"]
    seconds, failures, answers = 0.0, 0, set()
    for seed in range(1, options.seeds + 1):
        run = measure(MINIZINC, "--solver", solver, *flags, "-r", seed, model)
        seconds += run.cpu_seconds
        failures += int(run.statistic("failures") or 0)
        objectives = re.findall(r"^_objective = (\S+);", run.output, re.MULTILINE)
        answers.add(objectives[-1] if "==========" in run.output else None)
    return Result(seconds, failures, answers)


def race(entrants: list[Entrant], size: str, options: argparse.Namespace) -> float:
    """Prints a row, and returns the speed-up of the last over the first."""
    name = entrants[0].model.stem
    results = [solve(entrant, size, options) for entrant in entrants]
    optima = {answer for result in results for answer in result.answers} - {None}
    if len(optima) > 1:
        sys.exit(f"{name}, n={size}: the optima differ: {optima}")
    times = [f"{'>' * (None in r.answers)}{r.seconds:.2f}" for r in results]
    speed_up = results[0].seconds / results[-1].seconds
    counts = [result.failures for result in results]
    print_row([name, size, next(iter(optima), ""), *counts, *times, f"{speed_up:.1f}"])
    return speed_up


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("models", nargs="*", help="names in benchmarks/learned (default: all)")
    parser.add_argument("--time-limit", type=float, default=30, metavar="SECONDS")
    parser.add_argument("--seeds", type=int, default=3, metavar="N")
    parser.add_argument("--unedited", action="store_true")
    parser.add_argument("--against", type=Path, metavar="FILE.msc")
    options = parser.parse_args()
    models = [MODELS / f"{name}.mzn" for name in options.models] or sorted(MODELS.glob("*.mzn"))
    with tempfile.TemporaryDirectory() as scratch:
        solver = Path(scratch, "raced.msc")
        solver.write_text(configuration(OURS, str(library_folder()), "0-raced"))
        changed = {model: model for model in models}
        if not options.unedited:
            print_heading(["Predicate", "Learning, s", "Operators", "Decomposition", "Both"])
            changed = {model: learn(model, Path(scratch)) for model in models}
            print()
        # Otherwise each side would also learn during its solve.
        plain = ("--consistency", "plain")
        names = [*(["other"] if options.against else []), "plain", "learned"]
        columns = [f"{what}, {name}" for what in ("Failures", "Seconds") for name in names]
        print_heading(["Model", "n", "Optimum", *columns, "Speed-up"])
        speed_ups = []
        for model, learned in changed.items():
            entrants = [Entrant(options.against, model)] if options.against else []
            entrants.append(Entrant(solver, model, plain))
            entrants.append(Entrant(solver, learned, () if options.unedited else plain))
            sizes = header(model, "Sizes", optional=True)
            speed_ups += [race(entrants, size, options) for size in sizes]
    if speed_ups:
        print(f"\nGeometric mean of the speed-ups: {geometric_mean(speed_ups):.1f}")


if __name__ == "__main__":
    main()
