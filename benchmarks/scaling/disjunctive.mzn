% size: 3000
include "globals.mzn";
int: n;
array[1..n] of int: d = [1 + (i * 7) mod 10 | i in 1..n];
array[1..n] of var 0..2 * sum(d): x;
constraint disjunctive(x, d) /\ forall(i in 1..n)(x[i] >= (i * 31) mod n);
var 0..3 * sum(d): cost;
constraint forall(i in 1..n)(x[i] + d[i] <= cost);
solve :: int_search(x, input_order, indomain_min) minimize cost;
