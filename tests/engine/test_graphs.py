import pytest

from support.cases import Case
from support.driver import as_row, check_constraint, check_relaxation, seeds
from support.graphs import GRAPH_KINDS, graph_arguments

ROOTED = [name for name in GRAPH_KINDS if name != "dag"]


def as_integers(case, flags):
    amounts = [case.new("int", (0, 1)) for _ in flags]
    for flag, amount in zip(flags, amounts, strict=True):
        case.post("bool2int", flag, amount)
    return amounts


def post_sum(case, flags, low):
    """A random weight of the flags, against a variable, a constant or a sum."""
    amounts = as_integers(case, flags)
    weights = case.numbers(len(flags), low, 6)
    middle = sum(weights) // 2
    if case.chance(0.5):
        total = case.new("int", range(middle - case.number(2, 8), middle + case.number(1, 5)))
        case.post("int_lin_eq", [*weights, -1], [*amounts, total], 0)
    else:
        others = case.ints(case.number(0, 2), -2, 2, 2)
        case.post("int_lin_le", weights + case.numbers(len(others)), amounts + others, middle)


def dense_graph(case, name):
    """Mostly feasible, and with enough cycles that bounds and cuts have work to do."""
    count, size = 5, 8
    arcs = [(case.number(1, node - 1), node) for node in range(2, count + 1)]
    arcs += [case.random.sample(range(1, count + 1), 2) for _ in range(size - len(arcs))]
    share = case.random.choice([0.3, 0.6, 1])
    nodes = [case.chance(share) or case.new("bool", (False, True)) for _ in range(count)]
    edges = [case.new("bool", (False, True)) for _ in arcs]
    ends = [case.new("int", (1, 3)) if case.chance(0.3) else 1]
    if name == "path":
        ends += [case.new("int", (3, 5)) if case.chance(0.3) else 5, case.chance(0.5)]
    ends = ends if name in ("reachable", "arborescence", "path") else []
    return *map(list, zip(*arcs, strict=True)), edges, nodes, *ends


@pytest.mark.parametrize("name", GRAPH_KINDS)
def test_awkward_graphs(name):
    check_constraint(lambda case: case.post(f"adaptive_{name}", *graph_arguments(case, name)))


@pytest.mark.parametrize("name", GRAPH_KINDS)
def test_dense_graphs(name):
    check_constraint(lambda case: case.post(f"adaptive_{name}", *dense_graph(case, name)), cases=15)


@pytest.mark.parametrize("draw", [graph_arguments, dense_graph])
@pytest.mark.parametrize("name", ROOTED)
def test_weights(name, draw):
    def build(case):
        arguments = draw(case, name)
        case.post(f"adaptive_{name}", *arguments)
        edges, nodes = arguments[2:4]
        post_sum(case, edges + nodes if case.chance(0.4) else edges, case.random.choice([-6, 0, 1]))

    check_constraint(build, cases=20)


@pytest.mark.parametrize("name", ["tree", "arborescence", "path"])
def test_limits_that_pull_against_each_other(name):
    def build(case):
        arguments = dense_graph(case, name)
        case.post(f"adaptive_{name}", *arguments)
        amounts = as_integers(case, arguments[2])
        weights = case.numbers(len(amounts), 0, 6)
        for costs in weights, [6 - weight for weight in weights]:
            case.post("int_lin_le", costs, amounts, case.number(6, 14))

    check_constraint(build, cases=20)


@pytest.mark.parametrize("name", ["connected", "reachable", "tree", "arborescence"])
def test_no_cut_excludes_a_solution(name):
    cuts = 0
    for seed in seeds(12):
        case = Case(seed)
        arguments = dense_graph(case, name)
        case.post(f"adaptive_{name}", *arguments)
        # Edges away from the first node are cheap, which favours cycles there.
        weights = [9 if 1 in ends else -1 for ends in zip(*arguments[:2], strict=True)]
        weights = [max(weight, 1) for weight in weights] if name == "connected" else weights
        amounts = as_integers(case, arguments[2])
        total = case.new("int", range(-8, 30))
        case.post("int_lin_eq", [*weights, -1], [*amounts, total], 0)
        expected = [as_row(case.variables, solution) for solution in case.solutions()]
        counts = check_relaxation(case, expected, seed, 4, (), f"minimize {total.name}")
        cuts += counts.cuts if counts else 0
    assert cuts
