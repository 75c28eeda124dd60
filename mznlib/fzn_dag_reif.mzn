include "adaptive_graphs_reif.mzn";
include "fzn_dag.mzn";

% The nodes that are `stuck` are those on a cycle or behind one: the arcs from all others form a
% dag, and a chosen arc enters each of them from another.
predicate fzn_dag_reif(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
                       array[int] of var bool: es, var bool: b) =
  let {
    set of int: nodes = index_set(ns);
    array[nodes] of var bool: stuck;
    array[int] of var bool: spreads = [es[e] /\ stuck[from[e]] | e in index_set(es)];
    array[int] of var bool: sorted = [es[e] /\ not stuck[from[e]] | e in index_set(es)];
    array[int] of int: heads = array1d(to);
    array[int] of set of int: entries = adaptive_places_by_node(heads, nodes);
  } in
  fzn_dag(array1d(from), heads, array1d(nodes, [true | n in nodes]), sorted) /\
  forall(n in nodes)(stuck[n] <-> exists(i in entries[n])(spreads[i])) /\
  (b <-> not exists(stuck) /\ forall(e in index_set(es))(es[e] -> ns[to[e]]));
