% Overrides: fzn_circuit.mzn
% Sizes: 16 18 20
% The shortest tour through points on a grid.
include "globals.mzn";

int: n;
function int: noise(int: a, int: b) =
  (a * 7919 + b * 104729 + n) * (a * 613 + b * 31 + 17) mod 10007;

array[1..n, 1..n] of int: distance = array2d(1..n, 1..n, [
  sum(axis in 1..2)(abs(noise(i, axis) mod 100 - noise(j, axis) mod 100)) | i, j in 1..n]);
array[1..n] of var 1..n: next;
array[1..n] of var int: leg = [distance[i, next[i]] | i in 1..n];

constraint circuit(next);

solve :: int_search(leg ++ next, max_regret, indomain_min) minimize sum(leg);
