predicate bool_clause_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);
predicate array_int_maximum(var int: m, array[int] of var int: xs);
predicate array_int_minimum(var int: m, array[int] of var int: xs);

% The standard definitions can be reified, as in `b -> maximum(m, xs)`, so these must be too.
predicate array_int_maximum_reif(var int: m, array[int] of var int: xs, var bool: b) =
  b <-> m = max(xs);
predicate array_int_minimum_reif(var int: m, array[int] of var int: xs, var bool: b) =
  b <-> m = min(xs);
predicate array_float_maximum_reif(var float: m, array[int] of var float: xs, var bool: b) =
  b <-> m = max(xs);
predicate array_float_minimum_reif(var float: m, array[int] of var float: xs, var bool: b) =
  b <-> m = min(xs);
