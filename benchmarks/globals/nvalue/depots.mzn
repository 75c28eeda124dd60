% Overrides: fzn_nvalue.mzn
% Sizes: 35 40 45
% Open the fewest depots that serve every customer, each of whom accepts four.
include "globals.mzn";

int: n;
function int: noise(int: a, int: b) =
  (a * 7919 + b * 104729 + n) * (a * 613 + b * 31 + 17) mod 10007;

array[1..2 * n] of var 1..n: depot;

constraint forall(c in 1..2 * n)(depot[c] in {1 + noise(c, k) mod n | k in 1..4});

solve :: int_search(depot, first_fail, indomain_min) minimize nvalue(depot);
