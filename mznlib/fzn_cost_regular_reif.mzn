include "adaptive_automaton.mzn";

predicate fzn_cost_regular_reif(array[int] of var int: xs, int: Q, int: S,
                                array[int, int] of int: d, int: q0, set of int: F,
                                array[int, int] of int: cost, var int: total_cost, var bool: b) =
  adaptive_costs_exactly_if(xs, q0, F, [q | q in 1..Q, s in 1..S], [{s} | q in 1..Q, s in 1..S],
                            array1d(d), array1d(cost), total_cost, b);
