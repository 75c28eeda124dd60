predicate adaptive_circuit(array[int] of var int: successor, int: first);

predicate fzn_circuit(array[int] of var int: successor) =
  if length(successor) = 0 then
    true
  else
    forall(next in successor)(next in index_set(successor)) /\
    adaptive_circuit(successor, min(index_set(successor)))
  endif;
