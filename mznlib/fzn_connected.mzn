include "adaptive_graphs.mzn";
include "reachable.mzn";

predicate fzn_connected(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
                        array[int] of var bool: es) =
  adaptive_connected(adaptive_nodes(from, ns), adaptive_nodes(to, ns), array1d(es), array1d(ns));
