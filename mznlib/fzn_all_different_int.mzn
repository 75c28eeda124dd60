include "adaptive_all_different.mzn";

predicate fzn_all_different_int(array[int] of var int: xs) = adaptive_all_different(xs, {});
