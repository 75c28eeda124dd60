% Overrides: fzn_all_different_int.mzn
% Sizes: 24 25 26
% Complete a Latin square in which about two cells in five are blank.
include "globals.mzn";

int: n;
function int: noise(int: a, int: b) =
  (a * 7919 + b * 104729 + n) * (a * 613 + b * 31 + 17) mod 10007;

array[1..n, 1..n] of var 0..n - 1: cell;

constraint forall(r, c in 1..n where noise(r, c) mod 100 >= 42)(cell[r, c] = (r + c) mod n);
constraint forall(i in 1..n)(all_different(cell[i, ..]) /\ all_different(cell[.., i]));

solve :: int_search(array1d(cell), first_fail, indomain_min) satisfy;
