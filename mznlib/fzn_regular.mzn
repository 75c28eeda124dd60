% States and symbols count from 1, and a transition to 0 rejects.
predicate adaptive_regular(array[int] of var int: xs, int: symbols, array[int] of int: transitions,
                           int: start, set of int: accepting);

predicate fzn_regular(array[int] of var int: xs, int: states, int: symbols,
                      array[int, int] of int: transitions, int: start, set of int: accepting) =
  adaptive_regular(xs, symbols, array1d(transitions), start, accepting);
