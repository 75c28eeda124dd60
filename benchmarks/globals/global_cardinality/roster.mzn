% Overrides: fzn_global_cardinality*.mzn
% Sizes: 8 12 16
% Four weeks of shifts for n nurses, with daily demands and limits per nurse. Shift 0 is a day off.
include "globals.mzn";

int: n;
function int: noise(int: a, int: b) =
  (a * 7919 + b * 104729 + n) * (a * 613 + b * 31 + 17) mod 10007;

array[1..n, 1..28] of var 0..3: shift;

constraint forall(d in 1..28)(
  global_cardinality(shift[.., d], [1, 2, 3],
                     [n div 4, n div 4, n div 8], [n div 3, n div 3, n div 4]));
constraint forall(p in 1..n)(
  global_cardinality_closed(shift[p, ..], [0, 1, 2, 3], [7, 5, 5, 2], [11, 10, 10, 6]));
constraint forall(p in 1..n, d in 1..28 where noise(p, d) mod 4 = 0)(
  shift[p, d] != noise(d, p) mod 4);
constraint forall(p in 1..n, d in 2..28)(shift[p, d - 1] = 3 -> shift[p, d] != 1);

solve :: int_search(array1d(shift), dom_w_deg, indomain_min) satisfy;
