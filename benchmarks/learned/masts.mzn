% Place five masts on a hexagonal grid so that the farthest of n clients is as near as can be.
% Learn: --predicate hex_within
% Sizes: 60 120 240
int: n;
array[1..n] of int: client_q = [(37 * i * i + 11 * i) mod 199 | i in 1..n];
array[1..n] of int: client_r = [(53 * i * i * i + 29 * i) mod 197 | i in 1..n];

% A step in axial coordinates is no longer than `distance`, as the crow flies.
predicate hex_within(var -200..200: dq, var -200..200: dr, var 0..350: distance) =
  dq * dq + dq * dr + dr * dr <= distance * distance;

array[1..5] of var 0..200: q;
array[1..5] of var 0..200: r;
array[1..n] of var 1..5: mast;
var 0..350: reach;
constraint forall(i in 1..n)(hex_within(q[mast[i]] - client_q[i], r[mast[i]] - client_r[i], reach));
solve minimize reach;
