% The closed form comes here too, once it has narrowed the domains.
include "adaptive_global_cardinality.mzn";

predicate fzn_global_cardinality_low_up(array[int] of var int: x, array[int] of int: cover,
                                        array[int] of int: least, array[int] of int: most) =
  if exists(i in index_set(cover))(least[i] > most[i]) then
    false
  else
    adaptive_global_cardinality(
      x, cover, [let { var least[i]..most[i]: total; } in total | i in index_set(cover)])
  endif;
