"""What the graph globals mean, in the most naive Python, and random arguments for them."""

from itertools import pairwise, permutations

GRAPH_KINDS = "connected", "reachable", "tree", "arborescence", "path", "dag"


def _chosen(tails, heads, edges, nodes):
    arcs = [(tail, head) for tail, head, edge in zip(tails, heads, edges, strict=True) if edge]
    return arcs, {number for number, node in enumerate(nodes, 1) if node}


def _reached(arcs, start):
    reached = {start}
    for _ in arcs:
        reached |= {head for tail, head in arcs if tail in reached}
    return reached


def _spans(arcs, nodes, root):
    return _reached(arcs, root) == nodes and all(tail in nodes for tail, _ in arcs)


def _connected(*graph):
    arcs, nodes = _chosen(*graph)
    return bool(nodes) and _spans(arcs + [arc[::-1] for arc in arcs], nodes, min(nodes))


def _reachable(tails, heads, edges, nodes, root):
    return _spans(*_chosen(tails, heads, edges, nodes), root)


def _tree(tails, heads, edges, nodes):
    return sum(edges) == sum(nodes) - 1 and _connected(tails, heads, edges, nodes)


def _arborescence(tails, heads, edges, nodes, root):
    return sum(edges) == sum(nodes) - 1 and _reachable(tails, heads, edges, nodes, root)


def _path(tails, heads, edges, nodes, source, sink, is_directed):
    def normal(arcs):
        return sorted(tuple(arc if is_directed else sorted(arc)) for arc in arcs)

    arcs, nodes = _chosen(tails, heads, edges, nodes)
    return len(arcs) == len(nodes) - 1 and any(
        (order[0], order[-1]) == (source, sink) and normal(pairwise(order)) == normal(arcs)
        for order in permutations(nodes)
    )


def _dag(tails, heads, edges, nodes):
    """As in MiniZinc's library, the tail of a chosen arc need not be chosen."""
    arcs, chosen = _chosen(tails, heads, edges, nodes)
    return all(
        1 <= tail <= len(nodes) and head in chosen and tail not in _reached(arcs, head)
        for tail, head in arcs
    )


GRAPH_SEMANTICS = {
    "adaptive_connected": _connected,
    "adaptive_reachable": _reachable,
    "adaptive_tree": _tree,
    "adaptive_arborescence": _arborescence,
    "adaptive_path": _path,
    "adaptive_dag": _dag,
}


def graph_arguments(case, name):
    """A small graph with loops, parallel edges, and now and then an end that is no node."""
    count = case.number(0, 4) if case.chance(0.3) else 4
    size = case.number(0, 6) if case.chance(0.3) else 5

    def node():
        return case.number(0, count + 1) if case.chance(0.05) else case.number(1, max(count, 1))

    ends = {"reachable": 1, "arborescence": 1, "path": 2}.get(name, 0)
    ends = [case.int(0, count + 1, 3) if case.chance(0.6) else node() for _ in range(ends)]
    tails, heads = ([node() for _ in range(size)] for _ in range(2))
    direction = [case.chance(0.5)] if name == "path" else []
    return tails, heads, case.bools(size), case.bools(count), *ends, *direction
