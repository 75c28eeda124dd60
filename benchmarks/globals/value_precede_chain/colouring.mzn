% Overrides: fzn_value_precede*.mzn fzn_seq_precede_chain_int.mzn
% Sizes: 45 50 55
% Colours a random graph, with the colours in order of first use.
include "value_precede_chain.mzn";
int: n;
function int: noise(int: a, int: b) =
  let { int: h = (a * 7919 + b * 104729 + n * 31 + 17) mod 1000003 } in
  (h * h mod 999983) * (h + 12345) mod 1000003;
array[1..n] of var {2 * k | k in 1..14}: colour;
constraint forall(a, b in 1..n where a < b /\ noise(a, b) mod 100 < 45)(colour[a] != colour[b]);
constraint value_precede_chain([2 * k | k in 1..14], colour);
solve :: int_search(colour, first_fail, indomain_min) minimize max(colour);
