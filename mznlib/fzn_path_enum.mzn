include "adaptive_graphs.mzn";
include "subgraph.mzn";
include "tree.mzn";

predicate fzn_path(array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
                   array[int] of var bool: ns, array[int] of var bool: es) =
  adaptive_path(adaptive_nodes(from, ns), adaptive_nodes(to, ns), array1d(es), array1d(ns),
                adaptive_node(source, ns), adaptive_node(sink, ns), false);
