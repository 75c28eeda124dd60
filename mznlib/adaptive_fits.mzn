% Whether the tasks that are present stay within the capacity: at each time, or if there are many
% times, at each start. The standard form of the latter also counts tasks of no duration.
predicate adaptive_fits(array[int] of var int: start, array[int] of var int: duration,
                        array[int] of var int: resource, array[int] of var bool: present,
                        var int: capacity) =
  let {
    set of int: tasks = {i | i in index_set(start) where ub(duration[i]) > 0 /\ ub(resource[i]) > 0};
    set of int: times =
      if tasks = {} then {}
      elseif forall(i in tasks)(has_bounds(start[i]) /\ has_bounds(duration[i])) then
        min(i in tasks)(lb(start[i]))..max(i in tasks)(ub(start[i]) + ub(duration[i])) - 1
      else 0..5000
      endif;
    array[int] of var int: moments =
      if card(times) > 5000 then [start[i] | i in tasks] else [t | t in times] endif;
  } in (length(start) = 0 \/ capacity >= 0) /\
       forall(t in moments)(capacity >= sum(i in tasks)(
         resource[i] * (present[i] /\ start[i] <= t /\ t < start[i] + duration[i])));
