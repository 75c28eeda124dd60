include "adaptive_automaton.mzn";

predicate fzn_mdd_reif(array[int] of var int: xs, int: N, array[int] of int: level, int: E,
                       array[int] of int: from, array[int] of set of int: label,
                       array[int] of int: to, var bool: b) =
  adaptive_costs_exactly_if(xs, 1, {0}, from, label, to, [0 | e in 1..E], 0, b);

predicate fzn_mdd_imp(array[int] of var int: xs, int: N, array[int] of int: level, int: E,
                      array[int] of int: from, array[int] of set of int: label,
                      array[int] of int: to, var bool: b) =
  adaptive_accepts_if(xs, 1, {0}, from, label, to, b);
