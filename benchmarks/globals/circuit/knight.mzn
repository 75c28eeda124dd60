% Overrides: fzn_circuit.mzn
% Sizes: 12 18 24
% A closed knight's tour of an n by n board.
include "globals.mzn";

int: n;

array[0..n * n - 1] of var 0..n * n - 1: next;

constraint forall(from in index_set(next))(
  next[from] in {to | to in index_set(next)
                 where abs(from div n - to div n) * abs(from mod n - to mod n) = 2});
constraint circuit(next);

solve :: int_search(next, first_fail, indomain_min) satisfy;
