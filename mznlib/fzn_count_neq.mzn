include "adaptive_count.mzn";

predicate fzn_count_neq(array[int] of var int: x, var int: value, var int: limit) =
  limit != adaptive_occurrences(x, value);
