"""Conflicts per second with learning, beside Chuffed's.

An instance is left out if either solver searches for less than half a second, meets no conflict,
or, in Chuffed's case, fails.
"""

from pathlib import Path
from statistics import geometric_mean

from measuring import (
    OURS,
    SUITE,
    Failure,
    Run,
    argument_parser,
    measure,
    models,
    peer,
    print_heading,
    print_row,
)

from fzn_adaptive.errors import InputError

SHORTEST_SEARCH = 0.5


def rate(run: Run) -> float | None:
    conflicts = run.statistic("failures")
    if not conflicts or (run.statistic("solveTime") or 0) < SHORTEST_SEARCH:
        return None
    return conflicts / run.search_seconds


def peer_rate(*command: object) -> float | None:
    try:
        return rate(measure(*command))
    except Failure:
        return None


def main() -> None:
    parser = argument_parser(__doc__)
    sources = "a list or a folder as for `fzn-adaptive bench`, or a folder of .fzn files"
    parser.add_argument("instances", nargs="?", type=Path, default=SUITE, help=sources)
    parser.add_argument("--only", nargs="+", default=[], metavar="PATTERN", help="parts of names")
    parser.add_argument("-f", "--free", action="store_true", help="ignore the models' own search")
    parser.add_argument("--time-limit", type=float, default=3, metavar="SECONDS")
    options = parser.parse_args()
    flags = "-s", "-t", round(1000 * options.time_limit), *["-f"] * options.free
    chuffed = peer("chuffed")
    print_heading(["instance", "ours", *(["Chuffed", "ratio"] if chuffed else [])])
    ratios, left_out = [], []
    for name, model in models(options.instances, options.only):
        ours = rate(measure(OURS, *flags, model))
        theirs = peer_rate(chuffed, *flags, model) if ours and chuffed else None
        if ours and theirs:
            ratios.append(ours / theirs)
            print_row([name, f"{ours:,.0f}", f"{theirs:,.0f}", f"{ratios[-1]:.2f}"])
        elif ours and not chuffed:
            print_row([name, f"{ours:,.0f}"])
        else:
            left_out.append(name)
    if ratios:
        print(f"\nGeometric mean of {len(ratios)} ratios: {geometric_mean(ratios):.2f}")
    if left_out:
        print(f"\nLeft out: {', '.join(left_out)}")


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        raise Failure(str(error)) from None
