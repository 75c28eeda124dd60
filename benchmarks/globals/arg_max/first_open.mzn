% Overrides: fzn_arg_max_*.mzn
% Sizes: 20 23
% Opens a third of n sites. Each client goes to the first open one on a list of its own.
include "arg_max.mzn";
int: n;
function int: noise(int: a, int: b) =
  let { int: h = (a * 7919 + b * 104729 + n * 31 + 17) mod 1000003 } in
  (h * h mod 999983) * (h + 12345) mod 1000003;
array[1..n] of var bool: open;
constraint sum(open) = n div 3;
solve :: bool_search(open, input_order, indomain_max)
  minimize sum(client in 1..2 * n)(
    arg_max([open[site] | site in sort_by(1..n, [noise(client, s) | s in 1..n])]));
