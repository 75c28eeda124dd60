% Overrides: fzn_table_int.mzn fzn_table_bool.mzn
% Sizes: 34 38
% A random network of binary and ternary relations.
include "table.mzn";
int: n;
function int: noise(int: a, int: b) =
  let { int: h = (a * 7919 + b * 104729 + n * 31 + 17) mod 1000003 } in
  (h * h mod 999983) * (h + 12345) mod 1000003;
set of int: Value = 1..8;
array[0..n - 1] of var Value: x;
constraint forall(i, j in 0..n - 1 where i < j /\ noise(i, j) mod n < 9)(
  let {
    array[int] of int: cells = [
      [a, b][k] | a, b in Value where noise(i * n + j, a * 8 + b) mod 100 < 78, k in 1..2];
  } in table([x[i], x[j]], array2d(1..length(cells) div 2, 1..2, cells)));
constraint forall(i in 0..n - 1)(
  let {
    array[int] of int: cells = [
      [a, b, c][k] | a, b, c in Value where noise(i, a * 64 + b * 8 + c) mod 100 < 45, k in 1..3];
  } in table([x[i], x[(i + 1) mod n], x[(i + 5) mod n]],
             array2d(1..length(cells) div 3, 1..3, cells)));
solve :: int_search(x, first_fail, indomain_min) satisfy;
