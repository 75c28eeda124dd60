include "inverse.mzn";

% The standard one lets values lie outside the index set.
predicate fzn_symmetric_all_different_reif(array[int] of var int: xs, var bool: b) =
  b <-> inverse(xs, xs);
