"""Classic problems on graphs that are too large for brute force, against textbook algorithms."""

import heapq
from random import Random

import pytest

from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver


def grid(side, seed):
    """Its edges, each with two weights that are at odds."""
    random, count = Random(seed), side * side
    pairs = [(node, node + 1) for node in range(1, count + 1) if node % side]
    pairs += [(node, node + side) for node in range(1, count - side + 1)]
    lengths = [random.randint(1, 40) for _ in pairs]
    return [(*pair, length, 45 - length) for pair, length in zip(pairs, lengths, strict=True)]


def minimise(call, edges, count, *, spanning=False, time=None, sign=1):
    """The least length, and the failures on the way. `call` has {} for the graph."""
    tails, heads, lengths, times = map(list, zip(*edges, strict=True))
    lines = [f"var bool: n{node};" for node in range(count)]
    lines += [f"var bool: e{i}; var 0..1: x{i};" for i in range(len(edges))]
    lines += [f"var {-sum(lengths)}..{sum(lengths)}: total :: output_var;"]
    lines += [f"constraint bool2int(e{i}, x{i});" for i in range(len(edges))]
    flags, amounts = (", ".join(f"{name}{i}" for i in range(len(edges))) for name in "ex")
    nodes = ", ".join("true" if spanning else f"n{node}" for node in range(count))
    lines += [f"constraint {call.format(f'{tails}, {heads}, [{flags}], [{nodes}]')};"]
    lines += [f"constraint int_lin_eq({[*lengths, -sign]}, [{amounts}, total], 0);"]
    lines += [f"constraint int_lin_le({times}, [{amounts}], {time});"] if time else []
    solver = Solver(read_text("\n".join([*lines, "solve minimize total;"])), Options())
    for _ in solver.steps():
        pass
    assert solver.complete
    return sign * solver.best, solver.counts()["failures"]


def shortest_within(edges, sink, most_time):
    """By labels that no shorter one beats in time."""
    neighbours, quickest, labels = {}, {}, [(0, 0, 1)]
    for tail, head, *weights in edges:
        neighbours.setdefault(tail, []).append((head, *weights))
        neighbours.setdefault(head, []).append((tail, *weights))
    while True:
        length, time, node = heapq.heappop(labels)
        if time >= quickest.get(node, most_time + 1):
            continue
        if node == sink:
            return length
        quickest[node] = time
        for other, step, delay in neighbours[node]:
            heapq.heappush(labels, (length + step, time + delay, other))


def kruskal(edges, sign):
    trees, total = {}, 0
    for tail, head, length, _ in sorted(edges, key=lambda edge: sign * edge[2]):
        one, other = trees.setdefault(tail, {tail}), trees.setdefault(head, {head})
        if one is not other:
            total += length
            one |= other
            trees |= dict.fromkeys(other, one)
    return total


def edmonds(arcs, root):
    """Takes the cheapest arc into each node, and contracts a cycle of those."""
    cheapest = {}
    for tail, head, length in sorted(arcs, key=lambda arc: arc[2], reverse=True):
        if head not in (root, tail):
            cheapest[head] = tail, length
    total = sum(length for _, length in cheapest.values())
    merged = {}
    for start in cheapest:
        walk, node = [], start
        while node != root and node not in walk:
            walk.append(node)
            node = cheapest[node][0]
        if node == start:
            merged[start] = min(walk)
    reduced = [
        (merged.get(tail, tail), merged.get(head, head), length - cheapest[head][1])
        for tail, head, length in arcs
        if head not in (root, tail)
    ]
    return total + (edmonds(reduced, root) if merged else 0)


def test_a_shortest_path_takes_no_search():
    edges = grid(20, 0)
    length, failures = minimise("adaptive_path({}, 1, 400, false)", edges, 400)
    assert length == shortest_within(edges, 400, 10**9)
    assert failures < 10


@pytest.mark.parametrize("seed", range(3))
def test_a_shortest_path_within_a_time(seed):
    edges, time = grid(14, seed), 26 * 24
    length, failures = minimise("adaptive_path({}, 1, 196, false)", edges, 196, time=time)
    assert length == shortest_within(edges, 196, time) > shortest_within(edges, 196, 10**9)
    assert failures < 5000


@pytest.mark.parametrize("sign", [1, -1])
def test_a_spanning_tree_takes_no_search(sign):
    edges = grid(15, 1)
    length, failures = minimise("adaptive_tree({})", edges, 225, spanning=True, sign=sign)
    assert length == kruskal(edges, sign)
    assert failures < 10


def test_a_spanning_arborescence_takes_no_search():
    edges = grid(12, 2) + [(head, tail, *weights) for tail, head, *weights in grid(12, 3)]
    length, failures = minimise("adaptive_arborescence({}, 70)", edges, 144, spanning=True)
    assert length == edmonds([edge[:3] for edge in edges], 70)
    assert failures < 10
