include "adaptive_automaton.mzn";

% State 0 has no transitions and does not accept, so those that lead there can stay.
predicate fzn_cost_regular(array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d,
                           int: q0, set of int: F, array[int, int] of int: cost,
                           var int: total_cost) =
  let { array[int] of int: symbols = [s | q in 1..Q, s in 1..S] }
  in adaptive_cost_automaton(xs, q0, F, [q | q in 1..Q, s in 1..S], symbols, symbols, array1d(d),
                             array1d(cost), total_cost);
