% size: 2000
include "globals.mzn";
int: n;
array[1..n] of var 1..10: x;
var 1..10: value;
constraint count(x, 1) <= n div 3 /\ count(x, 2) = n div 4 /\ count(x, value) >= n div 5;
var int: cost = sum(i in 1..n where i mod 50 = 0)(x[i]);
solve :: int_search(x, input_order, indomain_min) minimize cost;
