% Overrides: fzn_count_*.mzn
% Sizes: 12 13
% Colour points with three colours so that no group has more than three, or none, of a colour.
include "globals.mzn";

int: n;
function int: noise(int: a, int: b) =
  (a * 7919 + b * 104729 + n) * (a * 613 + b * 31 + 17) mod 10007;

array[1..2 * n] of var 1..3: colour;

constraint forall(g in 1..n + n div 2, c in 1..3)(
  let {
    array[int] of var int: group = [colour[p] | p in {1 + noise(g, k) mod (2 * n) | k in 1..7}];
  } in count(group, c) <= 3 /\ count(group, c) >= 1);

solve :: int_search(colour, input_order, indomain_min) maximize count(colour, 1);
