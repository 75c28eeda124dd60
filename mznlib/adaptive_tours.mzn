% Whether the nodes that are not their own successors form one cycle: the walk from the first of
% them comes back after as many steps as there are such nodes, and no sooner.
predicate adaptive_is_one_cycle(array[int] of var int: xs) =
  let {
    set of int: nodes = index_set(xs);
    array[nodes] of var nodes: next =
      array1d(nodes, [max(min(nodes), min(max(nodes), x)) | x in xs]);
    var int: toured = sum(node in nodes)(xs[node] != node);
    array[int] of var nodes: walk =
      adaptive_walk(next, min([max(nodes) - (max(nodes) - n) * (xs[n] != n) | n in nodes]));
  } in forall(x in xs)(x in nodes) /\
       forall(step in 1..length(xs))(step <= toured -> (walk[step] = walk[0] <-> step = toured));

function array[int] of var int: adaptive_walk(array[int] of var int: next, var int: start)
  :: promise_total =
  let {
    array[0..length(next)] of var index_set(next): walk;
    constraint walk[0] = start /\ forall(step in 1..length(next))(walk[step] = next[walk[step - 1]]);
  } in walk;

% The successors if b is true, and otherwise one fixed cycle through all nodes.
function array[int] of var int: adaptive_tour_if(array[int] of var int: xs, var bool: b)
  :: promise_total =
  let {
    set of int: nodes = index_set(xs);
    array[nodes] of var nodes: tour;
    constraint forall(node in nodes)(
      (b -> tour[node] = xs[node]) /\
      (b \/ tour[node] = if node < max(nodes) then node + 1 else min(nodes) endif));
  } in tour;
