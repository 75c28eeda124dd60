"""A call of each global of MiniZinc's standard library, on variables with few values.

The domains reach beyond what a call allows, as a negation has to notice that too.
"""

# Each name stands for an expression over an array of variables, `@`: its length, domain and form.
_OPTIONAL = "[if v = 0 then <> else v endif | v in @]"
_SETS = "[{e | e in 1..2 where @[2 * i + e] = 1} | i in 0..length(@) div 2 - 1]"
VARIABLES = {
    "x": (3, "0..3", "@"),
    "y": (2, "0..2", "@"),
    "z": (2, "1..3", "@"),
    "d": (2, "0..1", "@"),
    "four": (4, "1..4", "array1d(1..4, [@[1], @[2], 5 - @[3] div 2, @[4]])"),
    "m": (4, "0..1", "array2d(1..2, 1..2, @)"),
    "u": (1, "0..3", "@[1]"),
    "v": (1, "1..2", "@[1]"),
    "p": (3, "0..1", "[v = 1 | v in @]"),
    "q": (3, "0..1", "[v = 1 | v in @]"),
    "pm": (4, "0..1", "array2d(1..2, 1..2, [v = 1 | v in @])"),
    "o": (2, "0..3", _OPTIONAL),
    "oo": (2, "0..2", _OPTIONAL),
    "ou": (1, "0..2", f"{_OPTIONAL}[1]"),
    "op": (2, "0..2", "[if v = 0 then <> else v = 1 endif | v in @]"),
    "ss": (4, "0..1", _SETS),
    "tt": (4, "0..1", _SETS),
    "s": (2, "0..1", f"{_SETS}[1]"),
    "t": (2, "0..1", f"{_SETS}[1]"),
    "f": (2, "0..2", "[v / 2 | v in @]"),
    "g": (2, "0..2", "[v / 2 | v in @]"),
    "h": (1, "0..4", "(@[1] / 2)"),
}

_DFA = "[| 1, 2 | 2, 0 |]"
_NFA = "{1, 2}, {1}, {}, {2}"
_MDD = "3, [1, 2, 2], 4, [1, 1, 2, 3], [{0, 2}, {1}, 1..2, {0}]"
_GEOST = "2, [| 1, 1 | 2, 1 |], [| 0, 0 | 0, 0 |], [{1}, {2}], m, [v, 1]"
_GRAPH = "[1, 2, 3], [2, 3, 1]"
_SIZED = f"3, 3, {_GRAPH}"
_RELATIONS = "eq", "neq", "lt", "leq", "gt", "geq"
_LEX = "less", "lesseq", "lt", "leq", "greater", "greatereq"
_MONOTONE = "increasing", "decreasing", "strictly_increasing", "strictly_decreasing"
_CARDINALITY = "global_cardinality", "global_cardinality_closed"


def _each(template, *choices):
    return [template.replace("#", choice) for choice in choices]


CALLS = [
    *(f"{name}({xs})" for name in ("all_different", "alldifferent") for xs in ("x", "o", "ss")),
    *_each("#(x, {1, 3})", "all_different_except", "alldifferent_except"),
    *_each("#(x)", "all_different_except_0", "alldifferent_except_0", "symmetric_all_different"),
    *_each("#(ss)", "all_disjoint", "all_equal", "at_most1", "atmost1", "seq_precede_chain"),
    *_each("#(x)", "all_equal", "circuit", "subcircuit", "seq_precede_chain"),
    *_each("#(array1d(0..3, [w - 1 | w in four]))", "circuit", "subcircuit"),
    "circuit(o)",
    *_each("#(ou, v, oo, [1, 2])", "alternative", "span"),
    "among(v, x, {1, 3})",
    "v = among(x, {1, 3})",
    *(f"v = arg_{end}({xs})" for end in ("max", "min") for xs in ("x", "p", "o", "op")),
    *(f"v = arg_{end}_weak({xs})" for end in ("max", "min") for xs in ("o", "op")),
    *(f"{end}_arg({xs}, u)" for end in ("maximum", "minimum") for xs in "yp"),
    "arg_sort(y, z)",
    "z = arg_sort(y)",
    *_each("#(1, x, 2)", "at_least", "atleast", "at_most", "atmost", "exactly"),
    *_each("#(1, ss, {2})", "at_least", "at_most", "exactly"),
    "bin_packing(3, x, [2, 1, 2])",
    "bin_packing_capa([3, 2], x, [2, 1, 2])",
    "bin_packing_load(y, z, [2, 1])",
    "y = bin_packing_load([v, 2], [2, 1])",
    f"cost_mdd(y, {_MDD}, [1, -1, 2, 3], [2, 3, 0, 0], u)",
    f"cost_regular(y, 2, 2, {_DFA}, 1, {{2}}, [| 1, 0 | 3, 1 |], u)",
    "count(y, v, u)",
    "u = count(y, v)",
    *_each("count_#(y, v, u)", *_RELATIONS),
    *_each("count_#(x, 1, 2)", *_RELATIONS),
    *_each("cumulative(#, d, [1, 2], u)", "y", "oo"),
    "cumulative(y, [2, 1], [w - 1 | w in z], v)",
    "cumulative([9000 * w | w in y], [9001 * w | w in d], [1, 2], u)",
    "cumulative(x, [2, 1, 2], [1, 2, 1], 2)",
    *(f"{name}({xs})" for name in _MONOTONE for xs in ("x", "[p[1], p[2]]")),
    *_each("#(o)", "strictly_increasing", "strictly_decreasing"),
    *_each("#(ss)", "increasing", "decreasing"),
    *_each("#(y, [v, 1], d, [1, 2])", "diffn", "diffn_nonstrict"),
    *_each("#(m, [| d[1], 2 | 2, d[2] |])", "diffn_k", "diffn_nonstrict_k"),
    "disjoint(s, t)",
    *(
        f"{name}({starts}, [u - 1, 2])"
        for name in ("disjunctive", "disjunctive_strict")
        for starts in ("y", "oo")
    ),
    "distribute(d, [v, 0], y)",
    "d = distribute([v, 0], y)",
    "element(u, y, v)",
    "element(u, p, v = 1)",
    "element(u, ss, {1})",
    f"geost({_GEOST})",
    *_each(f"#({_GEOST}, [0, 0], [u, 2])", "geost_bb", "geost_smallest_bb"),
    "geost_nonoverlap_k(y, [1, 2], d, [2, 1])",
    *(f"{name}({xs}, [1, 2], d)" for name in _CARDINALITY for xs in ("y", "o", "ss")),
    *(f"{name}({xs}, [1, 2], [1, 0], [2, 1])" for name in _CARDINALITY for xs in ("x", "o", "ss")),
    *_each("y = #(z, [1, 2, 3])[1..2]", *_CARDINALITY),
    *_each("global_cardinality_low_up#(x, [1, 2], [1, 0], [2, 1])", "", "_closed"),
    "int_set_channel([u, 2], ss)",
    "inverse(y, z)",
    "inverse(oo, [ou, 1])",
    "inverse_in_range(y, z)",
    "inverse_set(ss, [s, {1}])",
    "knapsack([2, 1], [1, 2], [w - 1 | w in y], u, v)",
    *_each("#(m)", "lex2", "lex2_strict", "strict_lex2"),
    *(
        f"lex_chain{order}({matrix})"
        for order in ("", "_less", "_lesseq", "_greater", "_greatereq")
        for matrix in ("m", "pm")
    ),
    *(f"lex_chain_{order}_orbitope(m, {k})" for order in ("lesseq", "greatereq") for k in "012"),
    *_each("lex_#(y, d)", *_LEX),
    *(f"lex_{order}({pair})" for order in _LEX[:2] for pair in ("p, q", "ss, [s, {1}]", "y, [v]")),
    "link_set_to_booleans(s, p)",
    *_each("#(u, y)", "maximum", "minimum", "nvalue"),
    "u = nvalue(y)",
    f"mdd(y, {_MDD}, [2, 3, 0, 0])",
    f"mdd_nondet(y, {_MDD.replace('{1}', '0..1')}, [2, 3, 0, 0])",
    *_each("member(#)", "y, u", "p, v = 1", "ss, s", "s, u"),
    "network_flow([| 1, 2 | 2, 3 | 1, 3 |], [2, 1, -3], x)",
    "network_flow_cost([| 1, 2 | 2, 1 |], [1, -1], [2, -1], y, u)",
    "partition_set(ss, 1..2)",
    "s = array2set(y)",
    "s = array2set(o)",
    *_each("u = #(s)", "min", "max"),
    *_each("10000 * v = #(array2set([10000 * w | w in y]) diff {0})", "min", "max"),
    "range(y, s, t)",
    "t = range(y, s)",
    f"regular(x, 2, 2, {_DFA}, 1, {{2}})",
    "regular(x, 2, 0..1, array2d(1..2, 0..1, [1, 2, 2, 0]), 1, {2})",
    f"regular_nfa(x, 2, 2, array2d(1..2, 1..2, [{_NFA}]), 1, {{2}})",
    f"regular_nfa(x, 2, 0..1, array2d(1..2, 0..1, [{_NFA}]), 1, {{2}})",
    "roots(y, s, t)",
    "s = roots(y, t)",
    "sliding_sum(2, 3, 2, x)",
    "sort(y, z)",
    "z = sort(y)",
    "sum_pred(u, [{1}, {1, 2}], [1, 1], v)",
    "sum_set([1, 2], [2, 1], s, u)",
    "table(x, [| 1, 2, 3 | 2, 2, 0 |])",
    "table(p ++ q, [| true, false, true, true, false, false |])",
    "table(d ++ m[1, ..] ++ m[2, ..], [| 1, 0, 1, 1, 0, 0 | 0, 0, 1, 0, 1, 1 |])",
    "table([99999 * w | w in x], [| 0, 99999, 0 | 199998, 0, 99999 |])",
    "table([u], [| 1 | 3 |])",
    "table(p, [| true, false, true | false, false, true |])",
    "table(o, [| 1, <> | 2, 3 |])",
    *_each("value_precede(2, 1, #)", "x", "o", "ss"),
    *_each("value_precede_chain([2, 1, 3], #)", "x", "o", "ss"),
    *_each(f"#({_GRAPH}, p, q)", "connected", "dconnected", "dag", "subgraph"),
    f"subgraph({_SIZED}, p, q)",
    *(
        f"{name}({graph}, v, p, q)"
        for name in ("reachable", "dreachable", "tree", "dtree")
        for graph in (_GRAPH, _SIZED)
    ),
    *(f"{name}({graph}, v, 3, p, q)" for name in ("path", "dpath") for graph in (_GRAPH, _SIZED)),
    *(
        f"{name}({graph}, [1, 1, 1], 1, 3, p, q, v)"
        for name in ("bounded_path", "bounded_dpath")
        for graph in (_GRAPH, _SIZED)
    ),
    f"steiner({_SIZED}, [1, 2, 1], p, q, v)",
    f"dsteiner({_SIZED}, [1, 2, 1], 1, p, q, v)",
    f"weighted_spanning_tree({_SIZED}, [1, 2, 1], q, u)",
    f"d_weighted_spanning_tree({_SIZED}, [1, 2, 1], v, q, u)",
    "write(d, u, 1, y)",
    *_each("#(d, [u, 1], [v, 1], y)", "writes", "writes_seq"),
]

FLOAT_CALLS = [
    *(f"v = arg_{end}(f)" for end in ("max", "min")),
    "arg_sort(f, z)",
    *_each("#(f)", "increasing", "decreasing"),
    "element(u, f, h)",
    *_each("lex_#(f, g)", "less", "lesseq"),
    *_each("#(h, f)", "maximum", "minimum"),
    "member(f, h)",
    "neural_net(f, [1, 2], [h], [3], [0, 0, 0.5], [1.0, -1, 0], [1, 2, 1], [1, 1, 1], NT_RELU)",
    "piecewise_linear(h, f[1], [0.0, 1.0, 1.5], [1.0, 0.0, 0.5])",
    "piecewise_linear(h, f[1], [0.0, 1.0], [1.0, 1.5], [1.0, 0.5], [0.0, 1.0])",
]

# A MiniZinc that was built without Gecode cannot read these.
INSTALLED_CALLS = ['regular([w + 1 | w in x], "1* (2 | 3) 4?")']

# What MiniZinc 2.6 lacks.
NEWER_CALLS = [
    "all_different(x, {0})",
    *_each("u = arg_val_weak(#, v)", "y", "o"),
    *_each("u = arg_val(# ++ [v], v)", "y", "o"),
    *_each("u = arg_val(# ++ [v = 1], v = 1)", "p", "op"),
    "bin_packing(2, o, [2, 1])",
    "bin_packing_capa([3, 1], o, [2, 1])",
    "bin_packing_load(y, oo, [2, 1])",
    "u = count(oo, v)",
    *_each("count_#(p, true, u)", *_RELATIONS),
    *_each("count_#(ss, {1}, u)", *_RELATIONS),
    *(
        f"cumulatives({starts}, [2, 1], [1, v], [w + 1 | w in d], [2, 1], {upper})"
        for starts in ("y", "oo")
        for upper in ("true", "false")
    ),
    *_each("#(o)", "increasing", "decreasing"),
    *_each("#(ss)", "strictly_increasing", "strictly_decreasing"),
    "nvalue(v, o)",
    "regular(x, [| 1, 2 | 2, <> |], 1, {2})",
    f"regular_nfa(x, array2d(1..2, 1..2, [{_NFA}]), 1, {{2}})",
    "sliding_among(1, 1, 2, x, {1, 3})",
    "sliding_among(1, 1, 2, p, true)",
    "var_perm_sym(x, [| 1, 2, 3 | 2, 3, 1 |])",
    "var_sqr_sym(m)",
]

# The library's own helpers, which stand in the same files as the globals.
HELPERS = r"neuron_\w+|analyse_all_different|fzn_\w+|\w+_(reif|imp|total|helper|bool|int|float|opt)"
