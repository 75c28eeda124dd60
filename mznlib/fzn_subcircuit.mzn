predicate adaptive_subcircuit(array[int] of var int: successor, int: first);

predicate fzn_subcircuit(array[int] of var int: xs) =
  if length(xs) = 0 then
    true
  else
    forall(next in xs)(next in index_set(xs)) /\
    adaptive_subcircuit(xs, min(index_set(xs)))
  endif;
