% Overrides: fzn_circuit.mzn
% Sizes: 8 12 16
% Tour n islands of eight towns each. Roads are plenty within an island, and ferries are few.
include "globals.mzn";

int: n;
function int: noise(int: a, int: b) =
  (a * 7919 + b * 104729 + n) * (a * 613 + b * 31 + 17) mod 10007;

set of int: TOWN = 0..8 * n - 1;
array[TOWN] of var TOWN: next;

constraint forall(from in TOWN)(next[from] in {(from + 1) mod (8 * n)} union {
  to | to in TOWN
       where noise(from, to) mod (if from div 8 = to div 8 then 2 else 50 * n endif) = 0});
constraint circuit(next);

solve :: int_search(next, first_fail, indomain_min) satisfy;
