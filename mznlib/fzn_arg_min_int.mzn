predicate adaptive_arg_min(array[int] of var int: xs, int: first, var int: place);

function var int: adaptive_place_of_min(array[int] of var int: xs, int: first) :: promise_total =
  let {
    var first..first + length(xs) - 1: place;
    constraint adaptive_arg_min(xs, first, place);
  } in place;

predicate adaptive_arg_min_reif(array[int] of var int: xs, int: first, var int: place,
                                var bool: holds) =
  holds <-> place = adaptive_place_of_min(xs, first);

predicate fzn_minimum_arg_int(array[int] of var int: xs, var int: idx) =
  if length(xs) = 0 then false else adaptive_arg_min(xs, min(index_set(xs)), idx) endif;
