% Sizes: 8 12 18
% n queens, and five knights in a cycle of moves. No such cycle exists, whatever the queens do.
include "table.mzn";
int: n;
set of int: Square = 0..n * n - 1;
array[int] of int: moves = [
  [a, b][side] | a, b in Square where abs(a div n - b div n) * abs(a mod n - b mod n) = 2, side in 1..2
];
array[1..n] of var 1..n: queen;
array[1..5] of var Square: knight;
constraint forall(i, j in 1..n where i < j)(
  queen[i] != queen[j] /\ queen[i] + i != queen[j] + j /\ queen[i] - i != queen[j] - j
);
constraint forall(k in 1..5)(
  table([knight[k], knight[k mod 5 + 1]], array2d(1..length(moves) div 2, 1..2, moves))
);
solve satisfy;
