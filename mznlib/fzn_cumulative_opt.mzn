include "adaptive_cumulative.mzn";

predicate fzn_cumulative_opt(array[int] of var opt int: s, array[int] of var int: d,
                             array[int] of var int: r, var int: b) =
    adaptive_cumulative([deopt(t) | t in s], d, r, [occurs(t) | t in s], b);
