include "adaptive_graphs.mzn";
include "subgraph.mzn";
include "tree.mzn";

predicate fzn_path(int: N, int: E, array[int] of int: from, array[int] of int: to, var int: source,
                   var int: sink, array[int] of var bool: ns, array[int] of var bool: es) =
  adaptive_path(from, to, es, ns, source, sink, false);
