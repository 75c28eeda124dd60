include "bin_packing_load.mzn";

% Absent items go to one more bin. Its load is stated, so that the constraint can be negated.
predicate fzn_bin_packing_load_opt(array[int] of var int: load, array[int] of var opt int: bin,
                                   array[int] of int: weight) =
  let {
    int: first = if length(load) = 0 then 1 else min(index_set(load)) endif;
    int: spare = first + length(load);
    var int: left_out = sum(i in index_set(bin))(weight[i] * absent(bin[i]));
  } in forall(b in bin)(absent(b) \/ deopt(b) in index_set(load)) /\
       bin_packing_load(array1d(first..spare, array1d(load) ++ [left_out]),
                        [b default spare | b in bin], array1d(weight));
