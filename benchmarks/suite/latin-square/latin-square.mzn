% Complete a Latin square. A zero marks a hole.
include "all_different.mzn";

int: n;
array [1..n, 1..n] of 0..n: given;

array [1..n, 1..n] of var 1..n: cell;

constraint forall (r, c in 1..n where given[r, c] > 0) (cell[r, c] = given[r, c]);
constraint forall (i in 1..n) (all_different(cell[i, ..]) /\ all_different(cell[.., i]));

solve :: int_search(array1d(cell), first_fail, indomain_min) satisfy;
