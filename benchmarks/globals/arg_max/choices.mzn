% Overrides: fzn_arg_max_*.mzn
% Sizes: 9 10
% Sets n prices. Each customer buys the first product with the greatest surplus.
include "arg_max.mzn";
int: n;
function int: noise(int: a, int: b) =
  let { int: h = (a * 7919 + b * 104729 + n * 31 + 17) mod 1000003 } in
  (h * h mod 999983) * (h + 12345) mod 1000003;
array[1..n] of var 0..9: price;
array[1..2 * n] of var 1..n: choice = [
  arg_max([noise(customer, p) mod 10 - price[p] | p in 1..n]) | customer in 1..2 * n];
constraint sum(price) <= 4 * n;
solve :: int_search(price, input_order, indomain_split)
  maximize sum(customer in 1..2 * n)([noise(p, customer + n) mod 20 | p in 1..n][choice[customer]]);
