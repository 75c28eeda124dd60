include "adaptive_graphs_reif.mzn";
include "subgraph.mzn";
include "tree.mzn";

predicate fzn_path_reif(int: N, int: E, array[int] of int: from, array[int] of int: to,
                        var int: source, var int: sink, array[int] of var bool: ns,
                        array[int] of var bool: es, var bool: b) =
  b <-> adaptive_is_path(from, to, source, sink, ns, es, false);
