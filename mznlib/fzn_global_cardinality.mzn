% The closed form comes here too, once it has narrowed the domains.
include "adaptive_global_cardinality.mzn";

% The standard library limits the sum of the counts even where the cover repeats a value.
predicate fzn_global_cardinality(array[int] of var int: xs, array[int] of int: cover,
                                 array[int] of var int: count) =
  adaptive_global_cardinality(xs, cover, count) /\
  forall(total in count)(total in 0..length(xs)) /\
  if card(array2set(cover)) < length(cover) then sum(count) <= length(xs) else true endif;
