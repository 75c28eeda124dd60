include "fzn_regular_reif.mzn";

predicate fzn_regular_set_reif(array[int] of var int: xs, int: states, set of int: symbols,
                               array[int, int] of int: transitions, int: start,
                               set of int: accepting, var bool: holds) =
  fzn_regular_reif([x - min(symbols) + 1 | x in xs], states, card(symbols),
                   array2d(1..states, 1..card(symbols), array1d(transitions)), start, accepting,
                   holds);

predicate fzn_regular_reif(array[int] of var int: xs, int: states, set of int: symbols,
                           array[int, int] of int: transitions, int: start, set of int: accepting,
                           var bool: holds) =
  fzn_regular_set_reif(xs, states, symbols, transitions, start, accepting, holds);
