% Overrides: redefinitions-2.5.2.mzn
% Sizes: 9 10
% Quadratic assignment with sparse flows: distances are looked up by two variables.
include "all_different.mzn";
int: n;
function int: noise(int: a, int: b) =
  let { int: h = (a * 7919 + b * 104729 + n * 31 + 17) mod 1000003 } in
  (h * h mod 999983) * (h + 12345) mod 1000003;
array[1..n, 1..n] of int: distance = array2d(1..n, 1..n, [noise(a, b) mod 200 | a, b in 1..n]);
array[1..n] of var 1..n: site;
constraint all_different(site);
solve :: int_search(site, first_fail, indomain_min)
  minimize sum(i, j in 1..n where j = i + 1 \/ j = i + 3)(
    (1 + noise(i + n, j) mod 5) * distance[site[i], site[j]]);
