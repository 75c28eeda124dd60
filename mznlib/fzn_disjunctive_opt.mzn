include "adaptive_disjunctive.mzn";

predicate fzn_disjunctive_opt(array[int] of var opt int: start, array[int] of var int: duration) =
    adaptive_disjunctive([deopt(t) | t in start], duration, [occurs(t) | t in start], false);
