% alldifferent_except_0 comes here too.
include "adaptive_all_different.mzn";

predicate fzn_alldifferent_except(array[int] of var int: x, set of int: exempt) =
  adaptive_all_different(x, exempt);
