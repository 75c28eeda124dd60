include "adaptive_bin_packing.mzn";

predicate fzn_bin_packing_capa(array[int] of int: capacity, array[int] of var int: bin,
                               array[int] of int: weight) =
  let {
    set of int: bins = index_set(capacity);
    array[bins] of var int: load =
      array1d(bins, [let { var 0..capacity[b]: l; } in l | b in bins]);
  } in adaptive_bin_loads(load, bin, weight);
