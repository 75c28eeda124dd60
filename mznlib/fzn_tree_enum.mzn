include "adaptive_graphs.mzn";

predicate fzn_tree(array[int] of int: from, array[int] of int: to, var int: root,
                   array[int] of var bool: ns, array[int] of var bool: es) =
  adaptive_tree(adaptive_nodes(from, ns), adaptive_nodes(to, ns), array1d(es), array1d(ns)) /\
  adaptive_has_node(ns, root);
