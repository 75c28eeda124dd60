% Overrides: fzn_inverse.mzn
% Sizes: 9 10
% Line up two copies of 1..n with k items between the copies of k. For these sizes there is no way.
include "globals.mzn";

int: n;

array[1..2 * n] of var 1..2 * n: place;
array[1..2 * n] of var 1..2 * n: item;

constraint inverse(place, item);
constraint forall(k in 1..n)(place[n + k] = place[k] + k + 1);

solve :: int_search(place ++ item, first_fail, indomain_min) satisfy;
