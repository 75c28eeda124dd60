% Sizes: 13 15 16
% A permutation in which no two pairs of points have the same displacement.
include "all_different.mzn";
int: n;
array[1..n] of var 1..n: row;
constraint all_different(row);
constraint forall(gap in 1..n - 2)(all_different([row[i + gap] - row[i] | i in 1..n - gap]));
solve satisfy;
