include "adaptive_disjunctive.mzn";

predicate fzn_disjunctive_strict_opt(array[int] of var opt int: s, array[int] of var int: d) =
    adaptive_disjunctive([deopt(t) | t in s], d, [occurs(t) | t in s], true);
