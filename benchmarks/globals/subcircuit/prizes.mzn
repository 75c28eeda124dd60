% Overrides: fzn_subcircuit.mzn
% Sizes: 18 20 22
% The round trip from node 1 over a sparse road map that collects most within its fuel.
include "globals.mzn";

int: n;
function int: noise(int: a, int: b) =
  (a * 7919 + b * 104729 + n) * (a * 613 + b * 31 + 17) mod 10007;

array[1..n] of var 1..n: next;

constraint forall(i in 1..n)(
  next[i] in {i, i mod n + 1} union {1 + noise(i, k) mod n | k in 1..4});
constraint subcircuit(next) /\ next[1] != 1;
constraint sum(i in 1..n)([if i = j then 0 else 1 + noise(j, i) mod 20 endif | j in 1..n][next[i]])
           <= 4 * n;

solve :: int_search(next, first_fail, indomain_min)
  maximize sum(i in 1..n)((1 + noise(i, 0) mod 9) * (next[i] != i));
