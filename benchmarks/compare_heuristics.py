"""Six heuristics against bandits over them, without learning, as in Wattez et al. (2019).

As there, the search branches in two and maintains arc consistency. It runs on the given folders or
lists of instances, or else on the models in satisfaction/.
"""

import argparse
import re
import shlex
from pathlib import Path

from measuring import ROOT, print_heading, print_row

from fzn_adaptive.bench.journal import read_results
from fzn_adaptive.bench.scoring import Scores
from fzn_adaptive.cli import bench

HEURISTICS = ["dom-wdeg", "impact", "activity", "dom-ddeg", "cos", "dom"]
BANDITS = ["epsilon", "ucb", "random"]


def entrants(names: list[str]) -> list[str]:
    flags = {name: f"--heuristic {name}" for name in HEURISTICS}
    flags |= {name: f"--heuristic {','.join(HEURISTICS)} --bandit {name}" for name in BANDITS}
    solver = f"{shlex.quote(str(ROOT / 'solver.msc'))} --no-learning --no-simplify"
    return [f"--solver={name}={solver} --consistency ac {flags[name]}" for name in names]


def write_own_instances(folder: Path) -> Path:
    for model in sorted((ROOT / "benchmarks" / "satisfaction").glob("*.mzn")):
        text = model.read_text(encoding="utf-8")
        (folder / model.stem).mkdir(parents=True, exist_ok=True)
        (folder / model.stem / model.name).write_text(text, encoding="utf-8")
        for size in re.findall(r"\d+", text.partition("\n")[0]):
            (folder / model.stem / f"n{size}.dzn").write_text(f"n = {size};\n", encoding="utf-8")
    return folder


def report(scores: Scores, names: list[str]) -> None:
    """Instances solved, and PAR2. The virtual best picks among the six heuristics."""
    limit = scores.results.limits.time_limit
    print(f"\n{scores.instance_count} instances, {limit:g} s each\n")
    print_heading(["Strategy", "Solved", "PAR2 (s)"])
    rows = {"virtual best": HEURISTICS} if set(HEURISTICS) <= set(names) else {}
    for name, labels in (rows | {name: [name] for name in names}).items():
        times = [min(map(heat.par2, labels)) for heat in scores.heats]
        print_row([name, sum(time < 2 * limit for time in times), f"{sum(times) / len(times):.2f}"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", type=Path)
    parser.add_argument("--strategy", action="append", choices=BANDITS + HEURISTICS)
    parser.add_argument("--time-limit", default="60")
    parser.add_argument("--jobs", default="1")
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "heuristics")
    options = parser.parse_args()
    names = list(dict.fromkeys(options.strategy or BANDITS + HEURISTICS))
    common = ["--time-limit", options.time_limit, "--jobs", options.jobs, "--out", str(options.out)]
    common += ["--flat-cache", str(options.out / "flat"), *entrants(names)]
    sources = options.instances or [write_own_instances(options.out / "instances")]
    status = max(bench.main([str(source), *common]) for source in sources)
    report(Scores.of(read_results(options.out)), names)
    return status


if __name__ == "__main__":
    raise SystemExit(main())
