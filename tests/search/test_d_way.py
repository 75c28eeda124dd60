"""--branching d-way, node by node against the textbook's search."""

from itertools import combinations
from random import Random

import pytest

import fzn_adaptive
from fzn_adaptive.cli.flags import parse_words
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.search.solver import Solver

VERTICES, COLOURS = 14, 4
SCORES = {
    "dom": lambda size, neighbours, assigned: 1 / size,
    "dom-deg": lambda size, neighbours, assigned: len(neighbours) / size,
    "dom-ddeg": lambda size, neighbours, assigned: len(neighbours - assigned) / size,
}


def colouring(edges, search=""):
    text = "".join(f"var 1..{COLOURS}: x{v} :: output_var;\n" for v in range(VERTICES))
    text += "".join(f"constraint int_ne(x{u}, x{v});\n" for u, v in edges)
    return f"{text}solve {search} satisfy;\n"


def textbook(edges, score):
    """The first solution or None, the nodes, and the greatest depth."""
    neighbours = [{u + v - x for u, v in edges if x in (u, v)} for x in range(VERTICES)]
    depths = []

    def is_consistent(domains):
        for u, v in [*edges, *(edge[::-1] for edge in edges)] * VERTICES:
            if len(domains[u]) == 1:
                domains[v] = domains[v] - domains[u]
        return all(domains)

    def search(domains, assigned):
        left = [x for x in range(VERTICES) if x not in assigned]
        if not left:
            return [min(domain) for domain in domains]
        x = max(left, key=lambda x: score(len(domains[x]), neighbours[x], assigned))
        for value in sorted(domains[x]):
            depths.append(len(assigned) + 1)
            below = [*domains[:x], {value}, *domains[x + 1 :]]
            if is_consistent(below) and (found := search(below, assigned | {x})):
                return found
        return None

    return search([set(range(1, COLOURS + 1))] * VERTICES, set()), len(depths), max(depths)


@pytest.mark.parametrize("heuristic", SCORES)
def test_nodes_and_depths_are_assignments(heuristic):
    flags = ["--branching", "d-way", "--no-simplify", "--restart", "none", "--heuristic", heuristic]
    outcomes = set()
    for seed in range(8):
        edges = Random(seed).sample(list(combinations(range(VERTICES), 2)), 42)
        solver = Solver(read_text(colouring(edges)), parse_words(flags)[0])
        found = next(filter(None, solver.steps()), None)
        colours, nodes, depth = textbook(edges, SCORES[heuristic])
        assert bool(found) == bool(colours)
        assert (solver.counts()["nodes"], solver.counts()["peak_depth"]) == (nodes, depth)
        outcomes.add(bool(found))
    assert outcomes == {False, True}


@pytest.mark.parametrize(
    ("choice", "order"),
    [
        ("indomain_min", [1, 2, 5, 6, 9]),
        ("indomain_max", [9, 6, 5, 2, 1]),
        ("indomain_median", [5, 6, 2, 1, 9]),
        ("indomain_reverse_split", [9, 6, 5, 2, 1]),
    ],
)
def test_the_values_nearest_to_the_first_come_next(choice, order):
    text = "var {1, 2, 5, 6, 9}: x :: output_var;\n"
    text += f"solve :: int_search([x], input_order, {choice}, complete) satisfy;\n"
    found = fzn_adaptive.solutions(text, flags=["-a", "--branching", "d-way"])
    assert [solution["x"] for solution in found] == order


def test_few_values_that_rest_on_the_64_bit_limit_prove_nothing():
    text = f"""
        var int: x :: output_var;
        var int: y;
        var 0..9: half;
        constraint int_le({2**63 - 5}, x);
        constraint int_lin_eq([1, -1, -1], [x, y, half], {2**63 - 5});
        constraint int_times(half, half, y);
        constraint int_ne(y, 0);
        constraint int_ne(y, 1);
        solve :: int_search([x], input_order, indomain_min, complete) satisfy;
    """
    solver = Solver(read_text(text), parse_words(["--branching", "d-way", "--no-simplify"])[0])
    assert not any(solver.steps())
    assert not solver.complete
