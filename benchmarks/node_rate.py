"""Nodes per second with --no-learning and the models' own search, beside Gecode's.

Nodes are counted as Gecode counts them: inner nodes, which are our `nodes`, and leaves, which are
our `failures`, as we leave a solution by a failure. Where both solvers finish, equal counts show
that they searched the same tree.
"""

from statistics import geometric_mean

from measuring import (
    OURS,
    Run,
    argument_parser,
    largest_instances,
    measure,
    peer,
    print_heading,
    print_row,
)


def count(run: Run, *statistics: str) -> float:
    return sum(run.statistic(name) or 0 for name in statistics)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--time-limit", type=float, default=3, metavar="SECONDS")
    flags = "-s", "-t", round(1000 * parser.parse_args().time_limit)
    gecode = peer("gecode")
    peer_columns = ["Gecode's nodes", "per second", "ratio"] if gecode else []
    print_heading(["model", "our nodes", "per second", *peer_columns])
    ratios = []
    for name, model in largest_instances().items():
        ours = measure(OURS, "--no-learning", *flags, model)
        nodes = count(ours, "nodes", "failures")
        rate = nodes / ours.search_seconds
        cells = [name, f"{nodes:,.0f}", f"{rate:,.0f}"]
        if gecode:
            theirs = measure(gecode, *flags, model)
            their_rate = count(theirs, "nodes") / theirs.search_seconds
            ratios.append(rate / their_rate)
            cells += [f"{count(theirs, 'nodes'):,.0f}", f"{their_rate:,.0f}", f"{ratios[-1]:.2f}"]
        print_row(cells)
    if ratios:
        print(f"\nGeometric mean of {len(ratios)} ratios: {geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
