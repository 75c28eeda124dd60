% An equation per node, as in the standard library, but without a pass over all arcs for each.
predicate fzn_network_flow(array[int, 1..2] of int: arcs, array[int] of int: balance,
                           array[int] of var int: flow) =
  let {
    array[int] of int: nodes = array1d(arcs);
    array[int] of var int: flows = array1d(flow);
    % Odd places of `nodes` are the arcs' sources, and even ones their sinks.
    array[int] of int: places = sort_by([place | place in index_set(nodes)], nodes);
    array[int] of int: sorted = [nodes[place] | place in places];
    array[int] of int: starts =
      [k | k in index_set(sorted) where if k = 1 then true else sorted[k - 1] < sorted[k] endif] ++
      [length(sorted) + 1];
  } in forall(node in index_set(balance) diff array2set(nodes))(balance[node] = 0) /\
       forall(i in 1..length(starts) - 1 where sorted[starts[i]] in index_set(balance))(
         sum(k in starts[i]..starts[i + 1] - 1)(
           (2 * (places[k] mod 2) - 1) * flows[(places[k] + 1) div 2]) = balance[sorted[starts[i]]]);
