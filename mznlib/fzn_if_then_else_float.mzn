% As a lookup, the result is seen to follow from integers.
predicate fzn_if_then_else_float(array[int] of var bool: c, array[int] of float: x, var float: y) =
  array_float_element(adaptive_first_true(c), array1d(x), y);
