% size: 2000
include "globals.mzn";
int: n;
array[1..n] of var 1..3: x;
constraint regular(x, 4, 3, [| 2, 1, 3 | 4, 1, 3 | 0, 1, 0 | 0, 1, 3 |], 1, 1..3);
var int: cost = sum(i in 1..n where i mod 50 = 0)(x[i]);
solve :: int_search(x, input_order, indomain_min) minimize cost;
