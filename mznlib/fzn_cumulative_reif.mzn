include "adaptive_fits.mzn";

predicate fzn_cumulative_reif(array[int] of var int: start, array[int] of var int: duration,
                              array[int] of var int: resource, var int: capacity, var bool: bb) =
  bb <-> adaptive_fits(array1d(start), array1d(duration), array1d(resource), [true | s in start],
                       capacity);
