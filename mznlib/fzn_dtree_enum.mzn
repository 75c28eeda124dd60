include "adaptive_graphs.mzn";
include "subgraph.mzn";

predicate fzn_dtree(array[int] of int: from, array[int] of int: to, var int: root,
                    array[int] of var bool: ns, array[int] of var bool: es) =
  adaptive_arborescence(adaptive_nodes(from, ns), adaptive_nodes(to, ns), array1d(es), array1d(ns),
                        adaptive_node(root, ns));
