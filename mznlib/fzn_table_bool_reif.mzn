include "table.mzn";

predicate fzn_table_bool_reif(array[int] of var bool: xs, array[int, int] of bool: tuples,
                              var bool: b) =
  b <-> table([bool2int(x) | x in xs],
              array2d(index_set_1of2(tuples), 1..length(xs), [bool2int(cell) | cell in tuples]));
