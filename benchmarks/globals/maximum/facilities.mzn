% Overrides: redefinitions-2.0.mzn
% Sizes: 18 20 21
% Opens a third of n sites so that the clients' distances to their nearest are least in all.
int: n;
function int: noise(int: a, int: b) =
  let { int: h = (a * 7919 + b * 104729 + n * 31 + 17) mod 1000003 } in
  (h * h mod 999983) * (h + 12345) mod 1000003;
array[1..n] of var bool: open;
constraint sum(open) = n div 3;
array[1..2 * n] of var int: distance = [
  min(site in 1..n)(noise(client, site) mod 100 + 100 * (1 - open[site])) | client in 1..2 * n];
solve :: bool_search(open, input_order, indomain_max) minimize sum(distance) + max(distance);
