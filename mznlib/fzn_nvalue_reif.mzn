include "fzn_nvalue.mzn";

% The standard one has a term for each value between the least and the greatest.
predicate fzn_nvalue_reif(var int: n, array[int] of var int: xs, var bool: b) =
  b <-> n = adaptive_number_of_values(xs);
