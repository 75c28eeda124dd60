% Overrides: fzn_bin_packing*.mzn
% Sizes: 20 25 30
% Spread n jobs over five machines as evenly as possible.
include "globals.mzn";

int: n;
function int: noise(int: a, int: b) =
  (a * 7919 + b * 104729 + n) * (a * 613 + b * 31 + 17) mod 10007;

array[1..n] of int: weight = reverse(sort([50 + noise(i, 1) mod 200 | i in 1..n]));
array[1..n] of var 1..5: machine;
array[1..5] of var 0..sum(weight): load;

constraint bin_packing_load(load, machine, weight);
constraint forall(i in 1..5)(machine[i] <= i);

solve :: int_search(machine, input_order, indomain_min) minimize max(load);
