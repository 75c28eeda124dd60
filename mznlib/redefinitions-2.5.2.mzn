% The rows come one after another, and both indices count from 1.
predicate adaptive_element_2d(var int: row, var int: column, int: width,
                              array[int] of var int: cells, var int: result);

function var int: adaptive_place(var int: row, var int: column, set of int: rows,
                                 set of int: columns) =
  (card(columns) * (row - min(rows)) + column - min(columns) + 1) :: domain;

% Arrays of variables go through one place in the flat array, which they then share.
predicate array_var_int_element2d_nonshifted(var int: row, var int: column,
                                             array[int, int] of var int: cells, var int: result) =
  let {
    set of int: rows = index_set_1of2(cells);
    set of int: columns = index_set_2of2(cells);
  } in if length(cells) = 0 then false
  elseif is_fixed(cells) /\ not is_fixed(row) /\ not is_fixed(column) then
    adaptive_element_2d(row - min(rows) + 1, column - min(columns) + 1, card(columns),
                        array1d(cells), result)
  else array_var_int_element(adaptive_place(row, column, rows, columns), array1d(cells), result)
  endif;

predicate array_var_bool_element2d_nonshifted(var int: row, var int: column,
                                              array[int, int] of var bool: cells,
                                              var bool: result) =
  let {
    set of int: rows = index_set_1of2(cells);
    set of int: columns = index_set_2of2(cells);
  } in if length(cells) = 0 then false
  elseif is_fixed(cells) /\ not is_fixed(row) /\ not is_fixed(column) then
    adaptive_element_2d(row - min(rows) + 1, column - min(columns) + 1, card(columns),
                        [bool2int(cell) | cell in array1d(cells)], bool2int(result))
  else array_var_bool_element(adaptive_place(row, column, rows, columns), array1d(cells), result)
  endif;

predicate array_var_float_element2d_nonshifted(var int: row, var int: column,
                                               array[int, int] of var float: cells,
                                               var float: result) =
  array_var_float_element(adaptive_place(row, column, index_set_1of2(cells), index_set_2of2(cells)),
                          array1d(cells), result);

predicate array_var_set_element2d_nonshifted(var int: row, var int: column,
                                             array[int, int] of var set of int: cells,
                                             var set of int: result) =
  array_var_set_element(adaptive_place(row, column, index_set_1of2(cells), index_set_2of2(cells)),
                        array1d(cells), result);
