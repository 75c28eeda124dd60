include "adaptive_cumulative.mzn";

predicate fzn_cumulative_opt(array[int] of var opt int: start, array[int] of var int: duration,
                             array[int] of var int: resource, var int: capacity) =
    adaptive_cumulative([deopt(t) | t in start], duration, resource,
                        [occurs(t) | t in start], capacity);
