% How many of the first loads fit, given that their number is within low..high.
function int: adaptive_loads_within(array[int] of int: loads, int: capacity, int: low, int: high) =
  let { int: middle = (low + high + 1) div 2 }
  in if low = high then low
     elseif sum(i in 1..middle)(loads[i]) <= capacity
     then adaptive_loads_within(loads, capacity, middle, high)
     else adaptive_loads_within(loads, capacity, low, middle - 1)
     endif;

% No more items fit than of the lightest ones (Martello and Toth, 1997). Where profits go with
% weights, this closes most of the relaxation's gap. Small knapsacks are quicker without it.
predicate adaptive_most_items(array[int] of int: weight, array[int] of var int: xs, int: capacity) =
  let {
    array[int] of int: order = sort_by([i | i in index_set(xs)], weight);
    array[int] of int: loads = [weight[i] * max(ub(xs[i]), 0) | i in order];
    int: whole = adaptive_loads_within(loads, capacity, 0, length(loads));
  } in if whole = length(xs) then true
       else sum(xs) <= sum(k in 1..whole)(max(ub(xs[order[k]]), 0)) +
                       (capacity - sum(k in 1..whole)(loads[k])) div weight[order[whole + 1]]
       endif;

predicate fzn_knapsack(array[int] of int: weight, array[int] of int: profit,
                       array[int] of var int: xs, var int: total_weight, var int: total_profit) =
  forall(x in xs)(x >= 0) /\ total_weight >= 0 /\ total_profit >= 0 /\
  total_profit = sum(i in index_set(xs))(profit[i] * xs[i]) /\
  total_weight = sum(i in index_set(xs))(weight[i] * xs[i]) /\
  if length(xs) > 100 /\ has_bounds(total_weight) /\ forall(x in xs)(has_bounds(x))
  then adaptive_most_items(array1d(weight), array1d(xs), max(ub(total_weight), 0))
  else true
  endif;
