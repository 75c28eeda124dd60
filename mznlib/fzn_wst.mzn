include "adaptive_graphs.mzn";
include "tree.mzn";

predicate fzn_wst(int: N, int: E, array[int] of int: from, array[int] of int: to,
                  array[int] of int: w, array[int] of var bool: es, var int: weight_bound) =
  adaptive_tree(from, to, es, [true | n in 1..N]) /\ weight_bound = sum(e in 1..E)(w[e] * es[e]);
