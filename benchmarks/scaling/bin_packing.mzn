% size: 2000
include "globals.mzn";
int: n;
array[1..n] of var 1..n div 2: x;
constraint bin_packing(100, x, [10 + (i * 37) mod 50 | i in 1..n]);
var int: cost = max(x);
solve :: int_search(x, input_order, indomain_min) minimize cost;
