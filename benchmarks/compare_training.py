"""Trains on three instances of each problem, and solves the other two with the profile and without.

It takes the problems of a list that have one model and five data files, in the list's order: with
--every N each Nth, and of those the ones whose two test instances flatten within --flatten-limit.
Training never sees those two. Points are the Challenge's, which counts whole seconds; "exactly" is
the same with exact times. A profile that keeps the defaults is a tie, and is not run.
"""

import json
import re
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from measuring import MINIZINC, OURS, ROOT, argument_parser, measure, print_heading, print_row

from fzn_adaptive.bench.instances import find_instances
from fzn_adaptive.bench.records import Run, Solution, Status
from fzn_adaptive.bench.scoring import complete_points
from fzn_adaptive.bench.verdicts import Verdict


def problems(source: Path) -> list[tuple[Path, list[Path]]]:
    data = defaultdict(list)
    for instance in find_instances(source):
        if len(instance.data) == 1:
            data[instance.model] += instance.data
    return [(model, files) for model, files in data.items() if len(files) == 5]


def flattens(model: Path, data: Path, target: Path, seconds: float) -> bool:
    flags = ["-c", "--solver", ROOT / "solver.msc", "--no-output-ozn", "--fzn", target]
    try:
        done = subprocess.run([MINIZINC, *flags, model, data], capture_output=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        return False
    return done.returncode == 0


def solve(flatzinc: Path, goal: str, seconds: float, seed: int, *flags: object) -> Verdict:
    done = measure(OURS, "-s", "-t", round(1000 * seconds), "-r", seed, *flags, flatzinc)
    has_solution = "----------" in done.output
    status = Status.SATISFIED if has_solution else Status.UNKNOWN
    if re.search("^=====(UNSATISFIABLE)?=====$", done.output, re.MULTILINE):
        status = Status.OPTIMAL if has_solution else Status.UNSAT
    is_closed = status != Status.UNKNOWN and (status != Status.SATISFIED or goal == "satisfy")
    taken = min(done.seconds, seconds) if is_closed else seconds
    solutions = (Solution(taken, done.statistic("objective")),) if has_solution else ()
    return Verdict(Run(flatzinc.stem, "", seed, status, taken, goal, solutions))


def points(own: Verdict, other: Verdict) -> tuple[float, float]:
    """With whole seconds, and with exact ones. Where neither has an answer, half."""
    whole = complete_points(own, other) if own.solved or other.solved else 0.5
    if own.closed and other.closed:
        return whole, other.run.seconds / (own.run.seconds + other.run.seconds)
    return whole, whole


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("instances", type=Path)
    parser.add_argument("--every", type=int, default=1, metavar="N")
    parser.add_argument("--part", default=":", metavar="FROM:TO", help="a slice of those")
    parser.add_argument("--flatten-limit", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--budget", default="300", metavar="SECONDS")
    parser.add_argument("--time-limit", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--seeds", type=int, default=1, metavar="N")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for what training printed")
    options = parser.parse_args()
    part = slice(*(int(end) if end else None for end in options.part.split(":")))
    limits = "--budget", options.budget, "--time-limit", options.time_limit
    print_heading(["Problem", "Verdict", "Settings", "Points", "Exactly"])
    shares = []
    for model, files in problems(options.instances)[:: options.every][part]:
        name = " ".join(model.parts[-3:-1])
        with tempfile.TemporaryDirectory() as folder:
            # The second and the fourth are the tests, so that sizes are mixed in both sets.
            tests = {Path(folder, f"{place}.fzn"): files[place] for place in (1, 3)}
            if not all(flattens(model, tests[fzn], fzn, options.flatten_limit) for fzn in tests):
                continue
            path = Path(folder, "profile.json")
            said = measure(OURS, "train", model, *files[::2], "-o", path, *limits).output
            if options.keep:
                (options.keep / f"{name}.txt").write_text(said, encoding="utf-8")
            profile = json.loads(path.read_text(encoding="utf-8"))
            verdict, goal = profile["training"]["verdict"], profile["model"]["goal"]
            duels, settings = [(0.5, 0.5)], ""
            if verdict == "helps":
                settings = re.findall("^Best: (.*)", said, re.MULTILINE)[0]
                seeds = range(101, 101 + options.seeds)
                heats = [(fzn, goal, options.time_limit, seed) for fzn in tests for seed in seeds]
                duels = [points(solve(*h, "--profile", path), solve(*h, "-f")) for h in heats]
        shares.append([fmean(column) for column in zip(*duels, strict=True)])
        print_row([name, verdict, settings, *(f"{s:.1%}" for s in shares[-1])])
    if shares:
        whole, exact = (fmean(column) for column in zip(*shares, strict=True))
        print(f"\n{whole:.1%} of the points on {len(shares)} problems; exactly, {exact:.1%}")


if __name__ == "__main__":
    main()
