"""The graph globals against MiniZinc's own decompositions, which Gecode solves."""

from functools import cache

import pytest

from support.minizinc import COMPILERS, MINIZINC, driver_of, minizinc, write_configuration

# A cycle, two edges between the same nodes, and a loop.
TAILS, HEADS, WEIGHTS = [1, 2, 3, 2, 3], [2, 3, 1, 1, 3], [2, -1, 0, 3, 1]
NODES = {
    "int": "set of int: NODE = 1..3; array[1..3] of int: named = [1, 2, 3];",
    "enum": "enum NODE = {A, B, C}; array[1..3] of NODE: named = [A, B, C];",
    "shifted": "set of int: NODE = -1..1; array[1..3] of int: named = [-1, 0, 1];",
}
# Each global with the arguments after its edges. Those in SIZED begin with the graph's sizes.
GLOBALS = [
    *((name, "ns, es") for name in ("connected", "dconnected", "dag", "subgraph")),
    *((name, "s, ns, es") for name in ("reachable", "dreachable", "tree", "dtree")),
    *((name, "s, t, ns, es") for name in ("path", "dpath")),
    ("bounded_path", "w, s, t, ns, es, k"),
]
SIZED = [
    *GLOBALS[4:-1],
    ("bounded_dpath", "w, s, t, ns, es, k"),
    ("steiner", "w, ns, es, k"),
    ("dsteiner", "w, s, ns, es, k"),
    ("weighted_spanning_tree", "w, es, k"),
    ("d_weighted_spanning_tree", "w, s, es, k"),
]
CASES = [
    *(("int", f"{name}(3, 5, from, to, {rest})") for name, rest in SIZED),
    *(
        (("enum", "shifted")[i % 2], f"{name}(from, to, {rest})")
        for i, (name, rest) in enumerate(GLOBALS)
    ),
]


def shown(name):
    """Without the names of an enum."""
    return f"show(array1d({name}))" if name in ("ns", "es") else f"show({name} + 0)"


def graph_model(nodes, call):
    """Also the number of ways to assign the variables in the call."""
    variables = {
        "ns": ("array[NODE] of var bool", 8),
        "es": ("array[1..5] of var bool", 32),
        "s": ("var NODE", 3) if nodes != "shifted" else ("var {-2, -1, 1}", 3),
        "t": ("var named[2]..named[3]", 2),
        "k": ("var 1..2", 2),
    }
    used = [name for name in call.rstrip(")").split(", ") if name in variables]
    lines = [
        NODES[nodes],
        f"array[1..5] of NODE: from = [named[i] | i in {TAILS}];",
        f"array[1..5] of NODE: to = [named[i] | i in {HEADS}];",
        f"array[1..5] of int: w = {WEIGHTS};",
        *(f"{variables[name][0]}: {name};" for name in used),
        f"output [show(b), {', '.join(map(shown, used))}];",
    ]
    assignments = 1
    for name in used:
        assignments *= variables[name][1]
    return "\n".join(lines), assignments


@pytest.fixture(scope="module")
def solutions(tmp_path_factory):
    """Those of a model with the Boolean `b`, by the standard library if no compiler is given."""
    folder = tmp_path_factory.mktemp("graphs")
    ours = "--solver", write_configuration(folder)

    @cache
    def solve(text, constraint, compiler=None):
        files = "bounded_path", "connected", "dag", "steiner", "subgraph"
        includes = "".join(f'include "{file}.mzn";' for file in files)
        model = folder / "model.mzn"
        model.write_text(f"{includes}\n{text}\nvar bool: b;\nconstraint {constraint};")
        solver = (*ours, "--non-unique") if compiler else ("--solver", "gecode", "-G", "std")
        driver = driver_of(compiler) if compiler else MINIZINC
        *found, status = minizinc(*solver, "-a", model, driver=driver).split("----------\n")
        assert status in ("==========\n", "=====UNSATISFIABLE=====\n")
        return sorted(found)

    return solve


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize(("nodes", "call"), CASES)
def test_plain_and_reified(solutions, nodes, call, compiler):
    text, assignments = graph_model(nodes, call)
    # MiniZinc 2.6 fails to compile some of its own decompositions for an enum.
    expected = solutions(graph_model(nodes.replace("enum", "int"), call)[0], f"b /\\ {call}")
    assert expected
    assert solutions(text, f"b /\\ {call}", compiler) == expected
    reified = solutions(text, f"b <-> {call}", compiler)
    assert [solution for solution in reified if solution.startswith("true")] == expected
    cases = {solution.removeprefix("true").removeprefix("false") for solution in reified}
    assert len(cases) == len(reified) == assignments


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("nodes", [0, 1])
def test_graphs_without_edges(solutions, nodes, compiler):
    """All but a dag need a node."""
    calls = [
        *(f"{name}(none, none, ns, es)" for name in ("connected", "dconnected")),
        *(f"{name}({nodes}, 0, none, none, 1, ns, es)" for name in ("dreachable", "tree", "dtree")),
        f"path({nodes}, 0, none, none, 1, 1, ns, es)",
        f"steiner({nodes}, 0, none, none, none, ns, es, 0)",
    ]
    text = f"""array[1..0] of int: none = []; array[1..{nodes}] of var bool: ns;
        array[1..0] of var bool: es; constraint dag(none, none, ns, es); output [show(b)];"""
    agreement = " /\\ ".join(f"(b <-> {call})" for call in calls)
    assert solutions(text, agreement, compiler) == ["false\n", "true\n"][: nodes + 1]
    assert solutions(text, " /\\ ".join(["b", *calls]), compiler) == ["true\n"][:nodes]
