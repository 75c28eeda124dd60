% Overrides: fzn_lex_less*.mzn
% Sizes: 19 21
% A Steiner triple system on n points, with its rows and columns in order.
include "lex_greater.mzn";
int: n;
int: blocks = n * (n - 1) div 6;
array[1..n, 1..blocks] of var bool: holds;
constraint forall(p in 1..n)(sum(holds[p, ..]) = (n - 1) div 2);
constraint forall(b in 1..blocks)(sum(holds[.., b]) = 3);
constraint forall(p, q in 1..n where p < q)(sum(b in 1..blocks)(holds[p, b] /\ holds[q, b]) = 1);
constraint forall(p in 2..n)(lex_greater(holds[p - 1, ..], holds[p, ..]));
constraint forall(b in 2..blocks)(lex_greater(holds[.., b - 1], holds[.., b]));
solve :: bool_search(array1d(holds), input_order, indomain_min) satisfy;
