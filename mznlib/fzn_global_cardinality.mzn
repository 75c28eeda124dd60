% The closed form comes here too, once it has narrowed the domains.
include "adaptive_global_cardinality.mzn";

% The standard library limits the sum of the counts even where the cover repeats a value.
predicate fzn_global_cardinality(array[int] of var int: x, array[int] of int: cover,
                                 array[int] of var int: counts) =
  adaptive_global_cardinality(x, cover, counts) /\
  forall(total in counts)(total in 0..length(x)) /\
  if card(array2set(cover)) < length(cover) then sum(counts) <= length(x) else true endif;
