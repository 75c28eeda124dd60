% size: 500
include "globals.mzn";
int: n;
% Each task runs at one of two sites.
array[1..n] of int: d = [1 + (i * 7) mod 10 | i in 1..n];
array[1..n] of var 0..sum(d): x;
array[1..n] of var bool: here;
array[1..n] of int: r = [1 + (i * 13) mod 7 | i in 1..n];
constraint forall(site in [true, false])(
  cumulative([if here[i] = site then x[i] else <> endif | i in 1..n], d, r, 10));
var 0..sum(d): cost;
constraint forall(i in 1..n)(x[i] + d[i] <= cost);
solve :: seq_search([bool_search(here, input_order, indomain_random),
                     int_search(x, input_order, indomain_min)]) minimize cost;
