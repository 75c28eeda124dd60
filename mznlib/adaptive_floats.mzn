% Half-reified comparisons. Unlike the reified ones, they bring in no strict inequality.
predicate float_eq_imp(var float: x, var float: y, var bool: b);
predicate float_ne_imp(var float: x, var float: y, var bool: b);
predicate float_le_imp(var float: x, var float: y, var bool: b);
predicate float_lt_imp(var float: x, var float: y, var bool: b);
predicate float_lin_eq_imp(array[int] of float: as, array[int] of var float: xs, float: y, var bool: b);
predicate float_lin_ne_imp(array[int] of float: as, array[int] of var float: xs, float: y, var bool: b);
predicate float_lin_le_imp(array[int] of float: as, array[int] of var float: xs, float: y, var bool: b);
predicate float_lin_lt_imp(array[int] of float: as, array[int] of var float: xs, float: y, var bool: b);

% The place of the first condition that holds. The last one always does.
function var int: adaptive_first_true(array[int] of var bool: conditions) :: promise_total =
  let {
    array[int] of var bool: c = array1d(conditions);
    int: n = length(c);
  } in if n = 2 then 2 - c[1]
  else let {
    var 1..n: first;
    constraint forall(i in 1..n - 1)((c[i] -> first <= i) /\ (first = i -> c[i]));
  } in first
  endif;
