% Sizes: 9 10 23
% Two copies of each number k in a row, with k places between them.
include "all_different.mzn";
int: n;
array[1..n] of var 1..2 * n: first;
constraint forall(k in 1..n)(first[k] + k + 1 <= 2 * n);
constraint all_different(first ++ [first[k] + k + 1 | k in 1..n]);
solve satisfy;
