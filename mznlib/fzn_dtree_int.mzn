include "adaptive_graphs.mzn";
include "subgraph.mzn";

predicate fzn_dtree(int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root,
                    array[int] of var bool: ns, array[int] of var bool: es) =
  adaptive_arborescence(from, to, es, ns, root);
