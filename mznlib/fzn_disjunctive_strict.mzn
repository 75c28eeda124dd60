include "adaptive_disjunctive.mzn";

predicate fzn_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) =
    adaptive_disjunctive(start, duration, [true | i in index_set(start)], true);
