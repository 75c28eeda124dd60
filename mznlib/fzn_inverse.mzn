predicate adaptive_inverse(array[int] of var int: f, int: f_first,
                           array[int] of var int: g, int: g_first);

% The domains are narrowed here so that the compiler can use them.
predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  if length(f) = 0 \/ length(f) != length(g) then
    length(f) = length(g)
  else
    forall(v in f)(v in index_set(g)) /\ forall(v in g)(v in index_set(f)) /\
    adaptive_inverse(f, min(index_set(f)), g, min(index_set(g)))
  endif;
