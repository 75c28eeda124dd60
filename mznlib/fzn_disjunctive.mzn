include "adaptive_disjunctive.mzn";

predicate fzn_disjunctive(array[int] of var int: s, array[int] of var int: d) =
    adaptive_disjunctive(s, d, [true | i in index_set(s)], false);
