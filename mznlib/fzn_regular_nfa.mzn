include "adaptive_nfa.mzn";

predicate fzn_regular_nfa(array[int] of var int: xs, int: Q, int: S,
                          array[int, int] of set of int: d, int: q0, set of int: F) =
  adaptive_nfa_if(xs, d, q0, F, true);
