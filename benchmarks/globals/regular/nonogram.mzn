% Overrides: fzn_regular*.mzn
% Sizes: 22 23 25
% The nonogram of a random picture: 1 is blank and 2 is filled.
include "regular.mzn";
int: n;
function int: noise(int: a, int: b) =
  let { int: h = (a * 7919 + b * 104729 + n * 31 + 17) mod 1000003 } in
  (h * h mod 999983) * (h + 12345) mod 1000003;
array[1..n, 1..n] of int: picture =
  array2d(1..n, 1..n, [1 + bool2int(noise(i, j) mod 100 < 42) | i, j in 1..n]);
array[1..n, 1..n] of var 1..2: cell;

predicate has_runs_of(array[int] of var int: xs, array[int] of int: line) =
  let {
    array[int] of int: padded = [1] ++ line ++ [1];
    array[int] of int: steps =
      [padded[i] | i in 1..n + 2 where i = 1 \/ padded[i] = 2 \/ padded[max(i - 1, 1)] = 2];
    int: last = length(steps);
  } in regular(xs, last, 2,
               array2d(1..last, 1..2, [
                 if q < last /\ steps[min(q + 1, last)] = symbol then q + 1
                 elseif steps[q] = 1 /\ symbol = 1 then q
                 else 0
                 endif
                 | q in 1..last, symbol in 1..2]),
               1, max(last - 1, 1)..last);

constraint forall(i in 1..n)(
  has_runs_of(cell[i, ..], picture[i, ..]) /\ has_runs_of(cell[.., i], picture[.., i]));
solve :: int_search(array1d(cell), input_order, indomain_max) satisfy;
