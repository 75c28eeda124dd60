% size: 1000
include "globals.mzn";
int: n;
array[1..n] of var 1..n div 10: x;
constraint value_precede_chain([v | v in 1..n div 10], x);
constraint forall(i in 1..n - 1)(x[i] != x[i + 1]);
var int: cost = sum(i in 1..n where i mod 50 = 0)(x[i]);
solve :: int_search(x, input_order, indomain_min) minimize cost;
