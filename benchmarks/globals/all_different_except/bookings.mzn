% Overrides: fzn_alldifferent_except.mzn
% Sizes: 20 24 28
% Give as many guests as possible a night of their own within their window; 0 turns one away.
include "globals.mzn";

int: n;
function int: noise(int: a, int: b) =
  (a * 7919 + b * 104729 + n) * (a * 613 + b * 31 + 17) mod 10007;

int: nights = 3 * n div 4;
array[1..n] of var 0..nights: night;

constraint forall(g in 1..n)(
  let { int: from = 1 + noise(g, 1) mod nights; } in
  night[g] in {0} union from..from + 2 + noise(g, 2) mod 4);
constraint alldifferent_except_0(night);

array[1..n] of var bool: accepted = [night[g] > 0 | g in 1..n];

solve :: seq_search([bool_search(accepted, input_order, indomain_max),
                     int_search(night, input_order, indomain_min)])
  maximize sum(accepted);
