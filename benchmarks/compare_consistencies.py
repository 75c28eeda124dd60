"""The comparisons of the two papers on adaptive propagation, under --no-learning --no-simplify.

bandits  Balafrej et al. (2015): dom/deg without restarts, three levels and bandits over them.
probing  Stamatatos and Stergiou (2009): dom/wdeg with geometric restarts from 10 failures; MAC, H12
         and LPP on those of the given instances that the paper reports.
plot     The levels that the three-armed bandit chose at each depth of one instance, as SVG.
"""

import time
from pathlib import Path
from typing import NamedTuple

import generators
from measuring import (
    FAMILIES,
    OURS,
    Failure,
    argument_parser,
    flatten,
    flatten_data,
    measure,
    print_heading,
    print_row,
)

from fzn_adaptive.bench.instances import find_instances, matches
from fzn_adaptive.cli.flags import parse_words
from fzn_adaptive.flatzinc.reader import read_file
from fzn_adaptive.search.solver import Solver

PLAIN = ["--no-learning", "--no-simplify"]
DOM_DEG = [*PLAIN, "--heuristic", "dom-deg", "--restart", "none"]
DOM_WDEG = [*PLAIN, "--heuristic", "dom-wdeg", "--restart", "geometric", "--restart-scale", "10"]
FIXED = ["ac", "maxrpc", "poac"]
THREE_ARMS = ",".join(FIXED)
BANDITS = ["ac,maxrpc", "ac,poac", THREE_ARMS]
BANDITS += [f"{THREE_ARMS} --consistency-policy {policy}" for policy in ("random", "keen")]
IN_PROBING_PAPER = [
    *("scen11-f6", "scen11-f5", "scen11-f4", "homer-k8", "myciel5-k5", "miles500-k10"),
    *("qcp-15-120-9", "qcp-15-120-10", "qcp-15-120-13", "qcp-20-187-1"),
]


class Attempt(NamedTuple):
    answer: str | None
    seconds: float
    nodes: int

    @property
    def is_solved(self) -> bool:
        return self.answer is not None


def attempts(path: Path, flags: list[str], choices: list[str], limit: float) -> dict[str, Attempt]:
    made = {}
    for levels in choices:
        words = ["--consistency", *levels.split(), "-s", "-t", round(1000 * limit)]
        run = measure(OURS, *flags, *words, path)
        answer = next((mark for mark in ("----------", "UNSAT") if mark in run.output), None)
        made[levels] = Attempt(answer, run.search_seconds, int(run.statistic("nodes") or 0))
    if len({one.answer for one in made.values()} - {None}) > 1:
        raise Failure(f"the levels disagree on {path}")
    return made


def given(source: Path, patterns: list[str]) -> dict[str, Path]:
    chosen = [instance for instance in find_instances(source) if matches(instance.name, patterns)]
    return {i.name: flatten(i.model, *i.data, with_std=False) for i in chosen}


def generated(count: int) -> dict[str, Path]:
    holes, tables = FAMILIES / "holes.mzn", FAMILIES / "tables.mzn"
    return {
        f"qwh/order20-{seed}": flatten_data(holes, generators.quasigroup_with_holes(20, seed))
        for seed in range(count)
    } | {
        f"rb/n30-{seed}": flatten_data(tables, generators.model_rb(30, seed))
        for seed in range(count)
    }


def compare_bandits(
    instances: dict[str, Path], flags: list[str], limit: float, choices: list[str]
) -> None:
    results = {name: attempts(path, flags, choices, limit) for name, path in instances.items()}
    families = dict.fromkeys(name.partition("/")[0] for name in results)
    by_all = [row for row in results.values() if all(one.is_solved for one in row.values())]
    print(f"{len(results)} instances, {limit:g} s each; {len(by_all)} are solved by all\n")
    print_heading(["Levels", *families, "Solved", "Seconds on those solved by all"])
    for levels in choices:
        solved = [name for name, row in results.items() if row[levels].is_solved]
        counts = [sum(name.startswith(f"{family}/") for name in solved) for family in families]
        print_row([levels, *counts, len(solved), f"{sum(r[levels].seconds for r in by_all):.2f}"])


def compare_probing(instances: dict[str, Path], flags: list[str], limit: float) -> None:
    print(f"Nodes, and seconds; > marks a run that met the limit of {limit:g} s\n")
    print_heading(["Instance", "MAC", "H12", "LPP"])
    for name, path in instances.items():
        runs = attempts(path, flags, ["ac", "h12", "lpp"], limit).values()
        print_row(
            [name, *(f"{'>' * (not r.is_solved)}{r.nodes:,} ({r.seconds:.1f})" for r in runs)]
        )


def plot(name: str, path: Path, flags: list[str], limit: float, target: Path) -> None:
    from matplotlib import pyplot

    solver = Solver(read_file(path), parse_words([*flags, "--consistency", THREE_ARMS])[0])
    deadline = time.monotonic() + limit
    for solution in solver.steps():
        if solution or time.monotonic() > deadline:
            break
    by_depth = enumerate(solver.workers[0].controller.bandits.nodes_by_depth(), 1)
    depths, nodes = zip(*((depth, at) for depth, at in by_depth if at.total()), strict=True)
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "depths"})
    figure, (shares, totals) = pyplot.subplots(2, sharex=True, figsize=(7, 4), height_ratios=(3, 1))
    heights = [[100 * at[level] / at.total() for at in nodes] for level in FIXED]
    shares.stackplot(depths, heights, labels=FIXED, colors=("#88ccee", "#ddcc77", "#882255"))
    shares.set(title=name, ylabel="% of the nodes", ylim=(0, 100), xlim=(1, depths[-1]))
    shares.legend(loc="upper left")
    totals.semilogy(depths, [at.total() for at in nodes], color="#333333")
    totals.set(xlabel="Depth", ylabel="Nodes")
    figure.savefig(target, bbox_inches="tight", metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("comparison", choices=["bandits", "probing", "plot"])
    parser.add_argument("instances", type=Path)
    parser.add_argument("--only", action="append", default=[], metavar="PATTERN")
    parser.add_argument("--levels", action="append", help="for bandits: compare only these")
    parser.add_argument(
        "--generated", type=int, default=0, metavar="N", help="add quasigroups and model RB"
    )
    parser.add_argument("--branching", choices=["2-way", "d-way"], default="d-way")
    parser.add_argument("--seed", default="0")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--out", type=Path, default=Path("depths.svg"), help="for the plot")
    options = parser.parse_args()
    patterns = options.only or (IN_PROBING_PAPER if options.comparison == "probing" else [])
    instances = given(options.instances, patterns)
    flags = [*(DOM_WDEG if options.comparison == "probing" else DOM_DEG), "-r", options.seed]
    flags += ["--branching", options.branching]
    if options.comparison == "plot":
        plot(*next(iter(instances.items())), flags, options.time_limit, options.out)
    elif options.comparison == "probing":
        compare_probing(instances | generated(options.generated), flags, options.time_limit)
    else:
        choices = options.levels or FIXED + BANDITS
        compare_bandits(
            instances | generated(options.generated), flags, options.time_limit, choices
        )


if __name__ == "__main__":
    main()
