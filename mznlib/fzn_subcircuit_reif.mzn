include "adaptive_tours.mzn";
include "fzn_subcircuit.mzn";

predicate fzn_subcircuit_imp(array[int] of var int: xs, var bool: b) =
  if length(xs) = 0 \/ ub(b) = 0 then true else fzn_subcircuit(adaptive_tour_if(xs, b)) endif;

predicate fzn_subcircuit_reif(array[int] of var int: xs, var bool: b) =
  if length(xs) = 0 then b
  else fzn_subcircuit_imp(xs, b) /\ (b <-> adaptive_is_one_cycle(xs))
  endif;
