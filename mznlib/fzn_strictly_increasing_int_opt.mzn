include "adaptive_precedence.mzn";

% For each place, the last value up to there that occurs. As a function, it can be negated.
function array[int] of var int: adaptive_last_occurring(array[int] of var opt int: xs)
  :: promise_total =
  let {
    array[0..length(xs)] of var int: last;
    constraint last[0] = 0 /\ forall(i in 1..length(xs))(
      last[i] = if occurs(xs[i]) then deopt(xs[i]) else last[i - 1] endif);
  } in last;

predicate fzn_strictly_increasing_int_opt(array[int] of var opt int: xs) =
  let {
    array[int] of var opt int: items = array1d(xs);
    array[int] of var int: last = adaptive_last_occurring(items);
    array[int] of var bool: seen = adaptive_so_far([occurs(x) | x in items]);
  } in forall(i in 2..length(items))(
    occurs(items[i]) /\ seen[i - 1] -> last[i - 1] < deopt(items[i]));
