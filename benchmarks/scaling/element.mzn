% size: 300
include "globals.mzn";
int: n;
% A tour of points on a line. Every node reads the same array.
array[1..n] of int: place = [(i * i * 37) mod 10007 | i in 1..n];
array[1..n] of var 1..n: x;
constraint circuit(x);
var int: cost = sum(i in 1..n)(abs(place[x[i]] - place[i]));
solve :: int_search(x, input_order, indomain_min) minimize cost;
