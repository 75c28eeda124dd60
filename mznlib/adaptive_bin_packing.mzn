predicate adaptive_bin_packing(array[int] of var int: load, int: first,
                               array[int] of var int: bin, array[int] of int: weight);

predicate adaptive_bin_loads(array[int] of var int: load, array[int] of var int: bin,
                             array[int] of int: weight) =
  if length(load) = 0 then
    length(bin) = 0
  else
    forall(b in bin)(b in index_set(load)) /\ forall(l in load)(l in 0..sum(weight)) /\
    adaptive_bin_packing(load, min(index_set(load)), bin, weight)
  endif;
