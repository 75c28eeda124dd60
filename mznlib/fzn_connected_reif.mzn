include "adaptive_graphs_reif.mzn";

predicate fzn_connected_reif(array[int] of int: from, array[int] of int: to,
                             array[int] of var bool: ns, array[int] of var bool: es, var bool: b) =
  b <-> adaptive_is_reachable(from, to, adaptive_first_chosen(ns), ns, es, false);
