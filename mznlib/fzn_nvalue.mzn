predicate adaptive_nvalue(array[int] of var int: x, var int: total);

predicate fzn_nvalue(var int: n, array[int] of var int: xs) =
  n in min(1, length(xs))..length(xs) /\ adaptive_nvalue(xs, n);

function var int: adaptive_number_of_values(array[int] of var int: xs) :: promise_total =
  let {
    var min(1, length(xs))..length(xs): n;
    constraint adaptive_nvalue(xs, n);
  } in n;

% This is preferred to the standard function, which MiniZinc 2.6 cannot negate.
function var int: nvalue(array[int] of var int: xs) = adaptive_number_of_values(xs);
