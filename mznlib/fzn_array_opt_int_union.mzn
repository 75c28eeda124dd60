include "adaptive_elements.mzn";

predicate fzn_array_opt_int_union(array[int] of var opt int: x, var set of int: y) =
  adaptive_elements([deopt(item) | item in x], [occurs(item) | item in x], y);
