predicate adaptive_nvalue(array[int] of var int: x, var int: total);

predicate fzn_nvalue(var int: total, array[int] of var int: x) =
  total in min(1, length(x))..length(x) /\ adaptive_nvalue(x, total);
