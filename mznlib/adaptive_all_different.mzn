% No two items are equal, unless their value is exempt.
predicate adaptive_all_different(array[int] of var int: x, set of int: exempt);
