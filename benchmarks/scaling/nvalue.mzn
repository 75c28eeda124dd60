% size: 3000
include "globals.mzn";
int: n;
array[1..n] of var 1..n: x;
constraint nvalue(n div 2, x);
var int: cost = sum(i in 1..n where i mod 50 = 0)(x[i]);
solve :: int_search(x, input_order, indomain_min) minimize cost;
