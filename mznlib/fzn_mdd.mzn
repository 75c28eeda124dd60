include "adaptive_automaton.mzn";

% Node 1 is the root, and node 0 the end of every path.
predicate fzn_mdd(array[int] of var int: xs, int: N, array[int] of int: level, int: E,
                  array[int] of int: from, array[int] of set of int: label, array[int] of int: to) =
  adaptive_accepts(xs, 1, {0}, from, label, to);
