% The constraint behind learned propagators; docs/learned-propagators.md defines the program.
predicate adaptive_indexicals(int: version, array[int] of var int: xs, array[int] of int: lows,
                              array[int] of int: highs, array[int] of int: program);
