% The constraint behind learned propagators; docs/learned-propagators.md defines the program.
predicate adaptive_indexicals(int: version, array[int] of var int: xs, array[int] of int: lows,
                              array[int] of int: highs, array[int] of int: program);

% What a learned file calls, with the version of its format.
predicate adaptive_learned(int: version, array[int] of var int: xs, array[int] of int: lows,
                           array[int] of int: highs, array[int] of int: program) =
  assert(version = 2, "This learned propagator has format \(version): upgrade fzn-adaptive.",
         adaptive_indexicals(1, xs, lows, highs, program));
