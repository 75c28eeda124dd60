% Sizes: 22 26 29 32
% Model RB (Xu and Li, 2000) at its threshold: a quarter of each constraint's pairs is forbidden.
include "table.mzn";
int: n;
int: size = round(pow(n, 0.8));
function int: noise(int: key) = pow(pow(key + 1009 * n, 2) mod 1000003 + key, 2) mod 999983;
array[1..n] of var 1..size: x;
constraint forall(c in 1..round(2.78 * n * ln(n)))(
  let {
    int: a = noise(1000 * c) mod n;
    int: b = (a + 1 + noise(1000 * c + 999) mod (n - 1)) mod n;
    array[int] of int: pairs = [
      [v, w][side] | v, w in 1..size where noise(1000 * c + size * v + w) mod 4 > 0, side in 1..2
    ];
  } in table([x[a + 1], x[b + 1]], array2d(1..length(pairs) div 2, 1..2, pairs))
);
solve satisfy;
