include "adaptive_bin_packing.mzn";

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin,
                               array[int] of int: weight) =
  adaptive_bin_loads(load, bin, weight);
