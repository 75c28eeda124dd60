% Whether one of the items up to each place is true. Place 0 has none.
function array[int] of var bool: adaptive_so_far(array[int] of var bool: items) :: promise_total =
  let {
    array[0..length(items)] of var bool: seen;
    constraint not seen[0] /\ forall(i in 1..length(items))(seen[i] = (seen[i - 1] \/ items[i]));
  } in seen;

% Each place that is marked as later has one before it that is marked as earlier.
predicate adaptive_precedes(array[int] of var bool: earlier, array[int] of var bool: later) =
  let { array[int] of var bool: seen = adaptive_so_far(earlier) }
  in forall(i in index_set(later))(later[i] -> seen[i - 1]);

% The greatest of the items up to each place, and of 0.
function array[int] of var int: adaptive_records(array[int] of var int: items) :: promise_total =
  let {
    array[0..length(items)] of var int: highest;
    constraint highest[0] = 0 /\
               forall(i in 1..length(items))(highest[i] = max(highest[i - 1], items[i]));
  } in highest;

predicate adaptive_rises_by_steps(array[int] of var int: items) =
  let { array[int] of var int: highest = adaptive_records(items) }
  in forall(i in index_set(items))(items[i] <= highest[i - 1] + 1);
