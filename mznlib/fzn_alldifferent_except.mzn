% alldifferent_except_0 comes here too.
include "adaptive_all_different.mzn";

predicate fzn_alldifferent_except(array[int] of var int: xs, set of int: except) =
  adaptive_all_different(xs, except);
