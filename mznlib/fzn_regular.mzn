% States and symbols count from 1, and a transition to 0 rejects.
predicate adaptive_regular(array[int] of var int: xs, int: symbols, array[int] of int: transitions,
                           int: start, set of int: accepting);

% The automaton has Q states, S symbols, transitions d, the start q0 and the accepting states F.
predicate fzn_regular(array[int] of var int: xs, int: Q, int: S,
                      array[int, int] of int: d, int: q0, set of int: F) =
  adaptive_regular(xs, S, array1d(d), q0, F);
