include "fzn_table_int.mzn";

% A table of all combinations of values, each with its verdict. A combination is numbered by the
% ranks of its values, as digits.
predicate adaptive_table_of_verdicts(array[int] of var int: xs, array[int] of int: cells,
                                     var bool: b) =
  let {
    int: n = length(xs);
    array[1..n] of int: sizes = [dom_size(x) | x in xs];
    array[1..n] of int: units = [product(k in j + 1..n)(sizes[k]) | j in 1..n];
    array[1..n] of int: before = [sum(k in 1..j - 1)(sizes[k]) | j in 1..n];
    array[int] of int: values = [value | x in xs, value in dom(x)];
    set of int: listed = {
      sum(j in 1..n)(units[j] * (card(dom(xs[j]) intersect lb(xs[j])..cells[i * n + j]) - 1))
      | i in 0..length(cells) div n - 1 where forall(j in 1..n)(cells[i * n + j] in dom(xs[j]))};
  } in adaptive_table(xs ++ [bool2int(b)], [
    if j > n then bool2int(number in listed)
    else values[before[j] + number div units[j] mod sizes[j] + 1]
    endif
    | number in 0..product(sizes) - 1, j in 1..n + 1]);

% The standard one always lists all combinations, and refuses more than five variables.
predicate fzn_table_int_reif(array[int] of var int: xs, array[int, int] of int: tuples,
                             var bool: b) =
  let {
    array[int] of var int: items = array1d(xs);
    array[int] of int: cells = array1d(tuples);
    int: n = length(xs);
    set of int: rows = 0..card(index_set_1of2(tuples)) - 1;
    bool: is_small = if forall(x in xs)(has_bounds(x))
                     then sum(x in xs)(log2(max(dom_size(x), 1))) <= 16 else false endif;
  } in if n > 1 /\ is_small then adaptive_table_of_verdicts(items, cells, b)
       elseif n = 1 then b <-> items[1] in array2set(cells)
       else (b <-> exists(i in rows)(forall(j in 1..n)(items[j] = cells[i * n + j]))) /\
            forall(j in 1..n)(b -> items[j] in {cells[i * n + j] | i in rows})
       endif;
