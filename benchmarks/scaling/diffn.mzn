% size: 1000
include "globals.mzn";
int: n;
array[1..n] of int: h = [1 + (i * 3) mod 7 | i in 1..n];
array[1..n] of var 0..40: x;
array[1..n] of var 0..2 * n: y;
constraint diffn(x, y, [1 + (i * 7) mod 10 | i in 1..n], h);
var int: cost = max(i in 1..n)(y[i] + h[i]);
solve :: int_search([[y[i], x[i]][k] | i in 1..n, k in 1..2], input_order, indomain_min) minimize cost;
