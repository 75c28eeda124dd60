% size: 1000
include "globals.mzn";
int: n;
% Three resources, and short chains of precedences.
array[1..n] of int: d = [1 + (i * 7) mod 10 | i in 1..n];
array[1..n] of var 0..sum(d): x;
constraint forall(k in [3, 5, 11])(cumulative(x, d, [(i * i + k * i) mod (k + 4) mod 8 | i in 1..n], 10));
constraint forall(i in 1..n - 1 where i mod 5 != 0)(x[i] + d[i] <= x[i + 1]);
var 0..sum(d): cost;
constraint forall(i in 1..n)(x[i] + d[i] <= cost);
solve :: int_search(x, input_order, indomain_min) minimize cost;
