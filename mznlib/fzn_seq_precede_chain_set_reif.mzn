include "adaptive_precedence.mzn";

% As the standard decomposition has it, no later set is empty, and the first one's greatest element
% or else 0 lies within the sets' range.
predicate fzn_seq_precede_chain_set_reif(array[int] of var set of int: xs, var bool: b) =
  let {
    array[int] of var set of int: sets = array1d(xs);
    array[int] of var int: tops = [max([0] ++ [e * (e in x) | e in ub(x)]) | x in xs];
  } in if length(xs) = 0 then b
       else b <-> adaptive_rises_by_steps(tops) /\ forall(i in 2..length(xs))(card(sets[i]) > 0) /\
                  tops[1] in min(ub_array(xs))..max(ub_array(xs))
       endif;
