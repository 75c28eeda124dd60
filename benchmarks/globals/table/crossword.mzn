% Overrides: fzn_table_int.mzn fzn_table_bool.mzn
% Sizes: 400 3000 6000
% A square of letters whose rows and columns are all among n made-up words.
include "table.mzn";
int: n;
function int: noise(int: a, int: b) =
  let { int: h = (a * 7919 + b * 104729 + n * 31 + 17) mod 1000003 } in
  (h * h mod 999983) * (h + 12345) mod 1000003;
set of int: Side = 1..5;
array[1..n, Side] of int: words = array2d(1..n, Side, [noise(w, i) mod 16 | w in 1..n, i in Side]);
array[Side, Side] of var 0..15: letter;
constraint forall(i in Side)(table(letter[i, ..], words) /\ table(letter[.., i], words));
constraint letter[1, 2] < letter[2, 1];
solve :: int_search(array1d(letter), first_fail, indomain_min) satisfy;
