% Whether a subgraph has a property, for the reified graph globals. The functions are total: they
% post a native constraint that always has a solution, and read the answer off it.
include "adaptive_graphs.mzn";

function var bool: adaptive_is_subgraph(array[int] of int: from, array[int] of int: to,
                                        array[int] of var bool: ns, array[int] of var bool: es) =
  forall(e in index_set(es))(
    es[e] -> adaptive_is_chosen(ns, from[e]) /\ adaptive_is_chosen(ns, to[e]));

% The nodes that chosen arcs lead to from the root, or from the node that is nearest to its value.
function array[int] of var bool: adaptive_reached(
    array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es) :: promise_total =
  let {
    set of int: nodes = index_set(ns);
    array[int] of int: arcs = [e | e in index_set(es) where from[e] in nodes /\ to[e] in nodes];
    array[nodes] of var bool: reached;
    array[int] of var bool: followed = [es[e] /\ reached[from[e]] | e in arcs];
    constraint adaptive_reachable(
      adaptive_nodes([from[e] | e in arcs], ns), adaptive_nodes([to[e] | e in arcs], ns), followed,
      array1d(reached), adaptive_node(max(min(root, max(nodes)), min(nodes)), ns));
  } in reached;

function var bool: adaptive_is_reachable(
    array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es, bool: is_directed) =
  if length(ns) = 0 then false
  else
    let {
      array[int] of var bool: reached =
        if is_directed then adaptive_reached(from, to, root, ns, es)
        else adaptive_reached(array1d(from) ++ array1d(to), array1d(to) ++ array1d(from), root, ns,
                              array1d(es) ++ array1d(es))
        endif;
    } in root in index_set(ns) /\ adaptive_is_subgraph(from, to, ns, es) /\
         forall(n in index_set(ns))(ns[n] <-> reached[n])
  endif;

function var int: adaptive_first_chosen(array[int] of var bool: ns) =
  if length(ns) = 0 then 0
  else min(n in index_set(ns))(max(index_set(ns)) - (max(index_set(ns)) - n) * ns[n])
  endif;

function var bool: adaptive_is_tree(
    array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es, bool: is_directed) =
  adaptive_is_reachable(from, to, root, ns, es, is_directed) /\ sum(es) = sum(ns) - 1;

% The first place from low to high whose item is at least the value, in a sorted array.
function int: adaptive_first_place(array[int] of int: sorted, int: value, int: low, int: high) =
  let { int: middle = (low + high) div 2 } in
  if low = high then low
  elseif sorted[middle] < value then adaptive_first_place(sorted, value, middle + 1, high)
  else adaptive_first_place(sorted, value, low, middle)
  endif;

% Where each node is among the ends. Sorting spares a pass over all edges per node.
function array[int] of set of int: adaptive_places_by_node(array[int] of int: ends,
                                                           set of int: nodes) =
  let {
    array[int] of int: order = sort_by([i | i in index_set(ends)], ends);
    array[int] of int: sorted = [ends[i] | i in order];
    int: beyond = length(ends) + 1;
  } in array1d(nodes, [
    {order[i] | i in adaptive_first_place(sorted, n, 1, beyond)..
                     adaptive_first_place(sorted, n + 1, 1, beyond) - 1}
    | n in nodes]);

% A tree with no branch, and with its ends where they should be.
function var bool: adaptive_is_path(
    array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
    array[int] of var bool: ns, array[int] of var bool: es, bool: is_directed) =
  let {
    array[int] of var bool: chosen = array1d(es) ++ array1d(es);
    array[int] of set of int: touching =
      adaptive_places_by_node(array1d(from) ++ array1d(to), index_set(ns));
  } in
  adaptive_is_tree(from, to, source, ns, es, is_directed) /\ adaptive_has_node(ns, sink) /\
  forall(n in index_set(ns))(sum(i in touching[n])(chosen[i]) + (source = n) + (sink = n) <= 2);
