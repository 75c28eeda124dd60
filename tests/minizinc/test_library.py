"""Every override in mznlib compiles, with the MiniZinc on PATH and with the newest one.

Some files are reached by only one of the two. A new override needs a call in `CALLS`.
"""

import re
import shutil
import subprocess

import pytest

from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.registration import configuration
from fzn_adaptive.search.solver import Solver
from support.minizinc import COMPILERS, ROOT, driver_of

REACHED = r"reached (\S+?);"
FLAGS = {"installed": ["--compile"], "newest": ["--compile", "--warn-non-authoritative-names"]}

# Each call gets variables of its own.
VARIABLES = """
    array[1..4] of var 1..4: x; array[1..4] of var 1..4: y; array[1..4] of var 0..3: d;
    array[1..4] of var 0..3: e; array[1..4] of var opt 0..9: o; array[1..4] of var bool: p;
    array[1..4] of var bool: q; var 1..4: u; var 1..4: v; var 0..4: w; var bool: b;
    array[1..2] of var set of 1..3: s;"""
AUTOMATON = "[| 1, 2, 0, 1 | 2, 1, 1, 0 |], 1, {2}"
NFA = "[{1, 2}, {1}, {}, {2}]"
MDD = "[u, v], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{2, 4}, {1}, 1..2, {3}]"
RELATIONS = "eq", "neq", "lt", "leq", "gt", "geq"

ARCS = "[1, 2, 3, 1], [2, 3, 4, 3]"
GRAPH_CALLS = [
    *(f"{name}({ARCS}, p, q)" for name in ("connected", "dconnected", "dag")),
    *(
        f"{directed}{name}({sizes}{ARCS}, {ends}, p, q)"
        for name, ends in (("reachable", "u"), ("tree", "u"), ("path", "u, v"))
        for directed in ("", "d")
        for sizes in ("", "4, 4, ")
    ),
    f"steiner(4, 4, {ARCS}, [1, 2, 0, 1], p, q, w)",
    f"weighted_spanning_tree(4, 4, {ARCS}, [1, 2, 0, 1], q, w)",
    f"dsteiner(4, 4, {ARCS}, [1, 2, 0, 1], u, p, q, w)",
    f"d_weighted_spanning_tree(4, 4, {ARCS}, [1, 2, 0, 1], u, q, w)",
]

# These are also compiled in reified and half-reified positions.
REIFIABLE_CALLS = [
    *GRAPH_CALLS,
    "all_different(x)",
    "alldifferent_except_0(d)",
    "alldifferent_except(x, {1, 3})",
    "inverse(x, y)",
    "table(x, [| 1, 2, 3, 4 | 2, 2, 1, 1 | 4, 1, 1, 3 |])",
    "x[u] = v",
    "[3, 1, 4, 1][u] = v",
    "array2d(1..2, 0..1, x)[u, w] = v",
    "array2d(1..2, 0..1, p)[u, w] = b",
    "array2d(1..2, 0..1, [3, 1, 4, 1])[u, w] = v",
    "cumulative(x, d, e, u)",
    "cumulative(x, [2, 1, 2, 1], [1, 2, 1, 2], 3)",
    "disjunctive(x, d)",
    "disjunctive_strict(x, d)",
    "diffn(x, y, d, e)",
    "diffn_nonstrict(x, y, d, e)",
    "global_cardinality(x, [1, 2, 3, 4], d)",
    "global_cardinality_closed(x, [1, 2, 3, 4], d)",
    "global_cardinality(x, [1, 2], [1, 0], [2, 3])",
    "global_cardinality_closed(x, [1, 2], [1, 0], [2, 3])",
    *(f"count_{relation}(x, u, w)" for relation in RELATIONS),
    *(f"count_{relation}(x, 1, 2)" for relation in RELATIONS),
    "count(p, b) = w",
    "nvalue(u, x)",
    "bin_packing(5, x, [2, 3, 1, 4])",
    "bin_packing_capa([5, 4, 3, 2], x, [2, 3, 1, 4])",
    "bin_packing_load(d, x, [2, 3, 1, 2])",
    *(f"{order}({arrays})" for order in ("lex_less", "lex_lesseq") for arrays in ("x, y", "p, q")),
    *(f"{order}({array})" for order in ("increasing", "decreasing") for array in "xp"),
    "strictly_increasing(x)",
    "maximum(u, x)",
    "minimum(u, x)",
    "circuit(x)",
    "subcircuit(x)",
    "symmetric_all_different(x)",
    "sliding_sum(3, 5, 2, x)",
    "span(o[1], u, o[2..4], d[2..4])",
    "inverse(o[1..2], o[3..4])",
    "strictly_increasing(o)",
    "cumulative(o, d, e, u)",
    "table(p, [| true, false, true, true | false, false, true, false |])",
    "table(o[1..2], [| 1, <> | 2, 3 |])",
    *(f"value_precede(3, 1, {array})" for array in ("x", "s")),
    *(f"value_precede_chain([3, 1, 2], {array})" for array in ("x", "s")),
    *(f"seq_precede_chain({array})" for array in ("x", "s")),
    f"cost_regular(x, 2, 4, {AUTOMATON}, [| 1, 0, 0, 1 | 2, 1, 1, 0 |], w)",
    f"regular_nfa(x, 2, 2, array2d(1..2, 1..2, {NFA}), 1, {{2}})",
    f"regular_nfa(d, 2, 0..1, array2d(1..2, 0..1, {NFA}), 1, {{2}})",
    *(f"{name}({MDD}, [2, 3, 0, 0])" for name in ("mdd", "mdd_nondet")),
    f"cost_mdd({MDD}, [1, 0, 2, 3], [2, 3, 0, 0], w)",
    "knapsack([3, 1, 2, 2], [1, 2, 1, 1], d, w, u)",
    "piecewise_linear(u, v, [1.0, 2.0, 4.0], [3.0, 1.0, 2.0])",
    "piecewise_linear(u, v, [1.0, 3.0], [2.0, 4.0], [3.0, 1.0], [4.0, 2.0])",
    "neural_net([u / 1], [1], [v / 1], [2], [0.0, 1.0], [1.0, 0.0], [1, 1], [1, 1], NT_RELU)",
    "network_flow_cost([| 1, 2 | 2, 1 |], [1, -1], [2, -1], d[1..2], u)",
    *(f"s[1] = array2set({array})" for array in "xo"),
    "hex_within_learned(u, v - w, w)",
    "parallel_learned(u, v, w)",
    "polygon_learned(10 * u, 5 * v)",
]
CALLS = [
    *REIFIABLE_CALLS,
    *(f"b {arrow} ({call})" for call in REIFIABLE_CALLS for arrow in ("<->", "->")),
    f"regular(x, 2, 4, {AUTOMATON})",
    "regular(d, 2, 0..3, array2d(1..2, 0..3, [1, 2, 0, 1, 2, 1, 1, 0]), 1, {2})",
    "u / 2 <= if v > 1 then 0.5 elseif w > 1 then 1.5 else 2.5 endif",
    "u / 2 <= if v > 1 then w / 2 elseif w > 1 then v / 4 else 2.5 endif",
    "disjunctive(o, d)",
    "disjunctive_strict(o, d)",
    *(f"u = {extreme}({array})" for extreme in ("arg_max", "arg_min") for array in "xp"),
    f"(u = 1) xor regular(x, 2, 4, {AUTOMATON})",
    "(u = 1) xor regular(d, 2, 0..3, array2d(1..2, 0..3, [1, 2, 0, 1, 2, 1, 1, 0]), 1, {2})",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds a copy of the library in which each override says when it is called."""
    folder = tmp_path_factory.mktemp("library")
    shutil.copytree(ROOT / "mznlib", folder / "mznlib")
    for path in folder.glob("mznlib/fzn_*.mzn"):
        announced = rf'\g<0> trace("reached {path.name};") /\\ '
        path.write_text(re.sub(r"predicate\s+fzn_\w+[^=;]*=", announced, path.read_text()))
    (folder / "traced.msc").write_text(configuration("true", "./mznlib", "0-traced"))
    return folder


def flatten(compiler, folder):
    """The FlatZinc of all calls, the overrides that they reached, and the other messages."""
    variables = " ".join(VARIABLES.split())
    calls = CALLS + (["bin_packing_load(d, o, [2, 1, 1, 2])"] if compiler == "newest" else [])
    items = [f"constraint let {{ {variables} }} in {call};" for call in calls]
    files = ["globals.mzn", *(f"learned/{path.name}" for path in folder.glob("mznlib/learned/*"))]
    files += [path.name for path in folder.glob("mznlib/fzn_*.mzn")]
    includes = [f'include "{file}";' for file in files]
    (folder / "calls.mzn").write_text("\n".join([*includes, *items]))
    flags = "--solver", "traced.msc", "--fzn", "calls.fzn", "--no-output-ozn", "calls.mzn"
    command = [driver_of(compiler), *FLAGS[compiler], *flags]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    messages = re.sub(REACHED, "", run.stderr)
    assert run.returncode == 0, messages
    return (folder / "calls.fzn").read_text(), set(re.findall(REACHED, run.stderr)), messages


@pytest.fixture(scope="module")
def installed(folder):
    return flatten("installed", folder)


@pytest.fixture(scope="module")
def newest(folder):
    return flatten("newest", folder)


@pytest.mark.parametrize("compiler", COMPILERS)
def test_the_solver_takes_what_the_compiler_writes(request, compiler):
    flatzinc, *_ = request.getfixturevalue(compiler)
    model = read_text(flatzinc)
    assert len(model.groups["adaptive_indexicals"].lines) == 3  # the calls at the root
    solution = next(filter(None, Solver(model, Options()).steps()))
    assert check(model, solution.values) is None


def test_every_override_is_reached(installed, newest):
    overrides = {path.name for path in ROOT.glob("mznlib/fzn_*.mzn")}
    assert overrides - installed[1] - newest[1] == set()


def test_parameters_have_the_names_of_the_standard_library(newest):
    """MiniZinc 2.10 can warn of any other name, and plans to make it an error."""
    *_, messages = newest
    assert "parameter name" not in messages
    assert "mznlib" not in messages
