include "adaptive_graphs.mzn";
include "reachable.mzn";

predicate fzn_dconnected(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
                         array[int] of var bool: es) =
  if length(ns) = 0 then false
  else
    let { var 1..length(ns): root } in
    adaptive_reachable(adaptive_nodes(from, ns), adaptive_nodes(to, ns), array1d(es), array1d(ns),
                       root)
  endif;
