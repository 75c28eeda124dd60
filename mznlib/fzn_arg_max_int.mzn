predicate adaptive_arg_max(array[int] of var int: xs, int: first, var int: place);

function var int: adaptive_place_of_max(array[int] of var int: xs, int: first) :: promise_total =
  let {
    var first..first + length(xs) - 1: place;
    constraint adaptive_arg_max(xs, first, place);
  } in place;

predicate adaptive_arg_max_reif(array[int] of var int: xs, int: first, var int: place,
                                var bool: holds) =
  holds <-> place = adaptive_place_of_max(xs, first);

predicate fzn_maximum_arg_int(array[int] of var int: xs, var int: idx) =
  if length(xs) = 0 then false else adaptive_arg_max(xs, min(index_set(xs)), idx) endif;
