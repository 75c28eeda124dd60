include "adaptive_graphs.mzn";

predicate fzn_dag(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
                  array[int] of var bool: es) =
  adaptive_dag(adaptive_nodes(from, ns), adaptive_nodes(to, ns), array1d(es), array1d(ns));
