% The rows come one after another, and both indices count from 1.
predicate adaptive_element_2d(var int: row, var int: column, int: width,
                              array[int] of var int: cells, var int: result);

function var int: adaptive_place(var int: row, var int: column, set of int: rows,
                                 set of int: columns) =
  (card(columns) * (row - min(rows)) + column - min(columns) + 1) :: domain;

% Arrays of variables go through one place in the flat array, which they then share.
predicate array_var_int_element2d_nonshifted(var int: idx1, var int: idx2,
                                             array[int, int] of var int: xs, var int: y) =
  let {
    set of int: rows = index_set_1of2(xs);
    set of int: columns = index_set_2of2(xs);
  } in if length(xs) = 0 then false
  elseif is_fixed(xs) /\ not is_fixed(idx1) /\ not is_fixed(idx2) then
    adaptive_element_2d(idx1 - min(rows) + 1, idx2 - min(columns) + 1, card(columns),
                        array1d(xs), y)
  else array_var_int_element(adaptive_place(idx1, idx2, rows, columns), array1d(xs), y)
  endif;

predicate array_var_bool_element2d_nonshifted(var int: idx1, var int: idx2,
                                              array[int, int] of var bool: xs, var bool: y) =
  let {
    set of int: rows = index_set_1of2(xs);
    set of int: columns = index_set_2of2(xs);
  } in if length(xs) = 0 then false
  elseif is_fixed(xs) /\ not is_fixed(idx1) /\ not is_fixed(idx2) then
    adaptive_element_2d(idx1 - min(rows) + 1, idx2 - min(columns) + 1, card(columns),
                        [bool2int(cell) | cell in array1d(xs)], bool2int(y))
  else array_var_bool_element(adaptive_place(idx1, idx2, rows, columns), array1d(xs), y)
  endif;

predicate array_var_float_element2d_nonshifted(var int: idx1, var int: idx2,
                                               array[int, int] of var float: xs, var float: y) =
  array_var_float_element(adaptive_place(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)),
                          array1d(xs), y);

predicate array_var_set_element2d_nonshifted(var int: idx1, var int: idx2,
                                             array[int, int] of var set of int: xs,
                                             var set of int: y) =
  array_var_set_element(adaptive_place(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)),
                        array1d(xs), y);
