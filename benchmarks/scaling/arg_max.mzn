% size: 2000
include "globals.mzn";
int: n;
array[1..n] of var 0..n: x;
constraint arg_max(x) > n div 2;
var int: cost = sum(i in 1..n where i mod 50 = 0)(x[i]);
solve :: int_search(x, input_order, indomain_min) minimize cost;
