% size: 5000
include "globals.mzn";
int: n;
array[1..n] of int: d = [1 + (i * 7) mod 10 | i in 1..n];
array[1..n] of var 0..sum(d): x;
constraint cumulative(x, d, [1 + (i * 13) mod 7 | i in 1..n], 10);
var 0..sum(d): cost;
constraint forall(i in 1..n)(x[i] + d[i] <= cost);
solve :: int_search(x, input_order, indomain_min) minimize cost;
