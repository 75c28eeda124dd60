% size: 2000
include "globals.mzn";
int: n;
% A table of n rows, and n tables of a few.
array[1..n] of var 0..9: x;
array[1..4] of var 0..n: y;
array[1..n, 1..4] of int: rows = array2d(1..n, 1..4, [(i * i * j + j) mod n | i in 1..n, j in 1..4]);
constraint table(y, rows);
constraint forall(i in 1..n - 1)(table([x[i], x[i + 1]], [| 0, 3 | 3, 5 | 3, 7 | 5, 0 | 7, 0 | 7, 9 |]));
var int: cost = sum(i in 1..n where i mod 50 = 0)(x[i]);
solve :: int_search(x, input_order, indomain_min) minimize cost;
