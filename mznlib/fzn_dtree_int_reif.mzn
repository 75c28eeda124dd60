include "adaptive_graphs_reif.mzn";

predicate fzn_dtree_reif(int: N, int: E, array[int] of int: from, array[int] of int: to,
                         var int: root, array[int] of var bool: ns, array[int] of var bool: es,
                         var bool: b) =
  b <-> adaptive_is_tree(from, to, root, ns, es, true);
