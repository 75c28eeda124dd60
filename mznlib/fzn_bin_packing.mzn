include "adaptive_bin_packing.mzn";

% Where bins far outnumber items, each item limits the load of its own bin instead.
predicate fzn_bin_packing(int: capacity, array[int] of var int: bin, array[int] of int: weight) =
  if length(bin) = 0 then
    true
  elseif forall(b in bin)(has_bounds(b)) /\ ub_array(bin) < lb_array(bin) + 4 * length(bin) then
    let {
      array[lb_array(bin)..ub_array(bin)] of var 0..capacity: load;
    } in adaptive_bin_loads(load, bin, weight)
  else
    forall(b in bin)(sum(i in index_set(bin))(weight[i] * (bin[i] = b)) <= capacity)
  endif;
