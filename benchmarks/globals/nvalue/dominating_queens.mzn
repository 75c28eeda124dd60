% Overrides: fzn_nvalue.mzn
% Sizes: 6 7
% The fewest queens that attack or occupy every square.
include "globals.mzn";

int: n;

set of int: SQUARE = 0..n * n - 1;
array[SQUARE] of var SQUARE: guard;

constraint forall(s in SQUARE)(guard[s] in {
  q | q in SQUARE
      where let { int: up = abs(s div n - q div n); int: side = abs(s mod n - q mod n); }
            in up = 0 \/ side = 0 \/ up = side});

solve :: int_search(guard, first_fail, indomain_min) minimize nvalue(guard);
