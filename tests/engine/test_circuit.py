import pytest

from support.driver import check_constraint
from support.strengths import at_strength

pytestmark = [
    pytest.mark.parametrize("predicate", ["adaptive_circuit", "adaptive_subcircuit"]),
    pytest.mark.parametrize("strength", ["value", "domain"]),
]


def test_awkward_successors(predicate, strength):
    def build(case):
        count, first = case.number(0, 5), case.number()
        successors = case.ints(count, first - case.chance(0.2), first + count - 1, size=5)
        case.post(predicate, successors, first)

    check_constraint(build, prepare=at_strength(strength))


def test_sparse_graphs(predicate, strength):
    def build(case):
        count, first = 7, case.random.choice([1, 2**62, -(2**62)])
        nodes = range(first, first + count)
        covers = [case.random.sample(nodes, count) for _ in range(3)]
        if predicate == "adaptive_subcircuit":
            covers.append([node if case.chance(0.8) else first for node in nodes])
        successors = [case.new("int", sorted(set(arcs))) for arcs in zip(*covers, strict=True)]
        case.post(predicate, successors, first)

    check_constraint(build, cases=25, prepare=at_strength(strength))
