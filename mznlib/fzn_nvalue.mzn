predicate adaptive_nvalue(array[int] of var int: x, var int: total);

predicate fzn_nvalue(var int: n, array[int] of var int: xs) =
  n in min(1, length(xs))..length(xs) /\ adaptive_nvalue(xs, n);
