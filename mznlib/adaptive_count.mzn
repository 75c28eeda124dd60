predicate adaptive_count(array[int] of var int: x, var int: value, var int: total);

function var int: adaptive_occurrences(array[int] of var int: x, var int: value) :: promise_total =
  let { var 0..length(x): total; constraint adaptive_count(x, value, total); } in total;
