% Overrides: fzn_count_*.mzn
% Sizes: 60 100 140
% A series in which item i is the number of times that i occurs.
include "globals.mzn";

int: n;

array[0..n - 1] of var 0..n - 1: series;

constraint forall(i in 0..n - 1)(count(series, i, series[i]));
constraint sum(i in 0..n - 1)(i * series[i]) = n;

solve :: int_search(series, input_order, indomain_max) satisfy;
