predicate adaptive_lex(array[int] of var int: xs, array[int] of var int: ys, bool: strict);
