include "adaptive_count.mzn";

predicate fzn_count_eq(array[int] of var int: x, var int: value, var int: total) =
  adaptive_count(x, value, total);
