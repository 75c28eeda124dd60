include "adaptive_tours.mzn";
include "fzn_circuit.mzn";

predicate fzn_circuit_imp(array[int] of var int: xs, var bool: b) =
  if length(xs) = 0 \/ ub(b) = 0 then true
  elseif length(xs) = 1 then not b
  else fzn_circuit(adaptive_tour_if(xs, b))
  endif;

predicate fzn_circuit_reif(array[int] of var int: xs, var bool: b) =
  if length(xs) = 0 then b
  else fzn_circuit_imp(xs, b) /\
       (b <-> adaptive_is_one_cycle(xs) /\ forall(node in index_set(xs))(xs[node] != node))
  endif;
