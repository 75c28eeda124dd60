include "fzn_regular.mzn";

predicate fzn_regular_set(array[int] of var int: xs, int: states, set of int: symbols,
                          array[int, int] of int: transitions, int: start, set of int: accepting) =
  adaptive_regular([x - min(symbols) + 1 | x in xs], card(symbols), array1d(transitions), start,
                   accepting);

predicate fzn_regular(array[int] of var int: xs, int: states, set of int: symbols,
                      array[int, int] of int: transitions, int: start, set of int: accepting) =
  fzn_regular_set(xs, states, symbols, transitions, start, accepting);
