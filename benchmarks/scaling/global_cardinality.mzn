% size: 2000
include "globals.mzn";
int: n;
int: m = n div 5;
array[1..n] of var 1..m: x;
constraint global_cardinality(x, [v | v in 1..m], [3 | v in 1..m], [8 | v in 1..m]);
var int: cost = sum(i in 1..n where i mod 50 = 0)(x[i]);
solve :: int_search(x, input_order, indomain_min) minimize cost;
