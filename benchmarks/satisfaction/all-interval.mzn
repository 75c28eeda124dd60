% Sizes: 12 16 22
% A permutation whose steps are all of different lengths.
include "all_different.mzn";
int: n;
array[1..n] of var 1..n: note;
constraint all_different(note);
constraint all_different([abs(note[i + 1] - note[i]) | i in 1..n - 1]);
solve satisfy;
