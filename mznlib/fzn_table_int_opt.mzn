% A cell or a variable that is absent matches anything.
predicate fzn_table_int_opt(array[int] of var opt int: xs, array[int, int] of opt int: tuples) =
  let {
    array[int] of var opt int: items = array1d(xs);
    int: shift = min(index_set_2of2(tuples)) - 1;
    set of int: rows = index_set_1of2(tuples);
    var 1..card(rows): chosen;
  } in forall(j in index_set(items))(
    let { array[int] of opt int: cells = [tuples[i, shift + j] | i in rows] }
    in absent(items[j]) \/ [absent(cell) | cell in cells][chosen] \/
       deopt(items[j]) = [if occurs(cell) then deopt(cell) else 0 endif | cell in cells][chosen]);

predicate fzn_table_int_opt_reif(array[int] of var opt int: xs, array[int, int] of opt int: tuples,
                                 var bool: b) =
  let {
    array[int] of var opt int: items = array1d(xs);
    int: shift = min(index_set_2of2(tuples)) - 1;
  } in b <-> exists(i in index_set_1of2(tuples))(
    forall(j in index_set(items) where occurs(tuples[i, shift + j]))(
      absent(items[j]) \/ deopt(items[j]) = deopt(tuples[i, shift + j])));
