% The rows come one after another.
predicate adaptive_table(array[int] of var int: xs, array[int] of int: cells);

predicate fzn_table_int(array[int] of var int: xs, array[int, int] of int: tuples) =
  card(index_set_1of2(tuples)) > 0 /\ adaptive_table(xs, array1d(tuples));
