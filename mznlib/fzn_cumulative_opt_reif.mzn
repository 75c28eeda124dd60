include "adaptive_fits.mzn";

predicate fzn_cumulative_opt_reif(array[int] of var opt int: start, array[int] of var int: duration,
                                  array[int] of var int: resource, var int: capacity,
                                  var bool: bb) =
  bb <-> adaptive_fits([deopt(s) | s in start], array1d(duration), array1d(resource),
                       [occurs(s) | s in start], capacity);
