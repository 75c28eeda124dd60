include "adaptive_count.mzn";

predicate fzn_count_lt(array[int] of var int: xs, var int: value, var int: n) =
  n < adaptive_occurrences(xs, value);
