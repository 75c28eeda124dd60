% Overrides: fzn_bin_packing*.mzn
% Sizes: 18 19 21
% Pack n items into bins that leave almost no room to spare.
include "globals.mzn";

int: n;
function int: noise(int: a, int: b) =
  (a * 7919 + b * 104729 + n) * (a * 613 + b * 31 + 17) mod 10007;

array[1..n] of int: weight = reverse(sort([20 + noise(i, 1) mod 60 | i in 1..n]));
int: bins = n div 3;
array[1..n] of var 1..bins: bin;

constraint bin_packing(sum(weight) div bins + 1, bin, weight);
constraint forall(i in 1..bins)(bin[i] <= i);

solve :: int_search(bin, input_order, indomain_min) satisfy;
