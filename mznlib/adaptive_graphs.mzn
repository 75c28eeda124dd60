% The native graph constraints. Edge e leads from node from[e] to node to[e], and the nodes count
% from 1. The functions below bring the arguments of the standard library into that form.
%
% The files that call them also include what the standard ones do, as models rely on that.
predicate adaptive_connected(array[int] of int: from, array[int] of int: to,
                             array[int] of var bool: es, array[int] of var bool: ns);
predicate adaptive_reachable(array[int] of int: from, array[int] of int: to,
                             array[int] of var bool: es, array[int] of var bool: ns, var int: root);
predicate adaptive_tree(array[int] of int: from, array[int] of int: to,
                        array[int] of var bool: es, array[int] of var bool: ns);
predicate adaptive_arborescence(array[int] of int: from, array[int] of int: to,
                                array[int] of var bool: es, array[int] of var bool: ns,
                                var int: root);
predicate adaptive_path(array[int] of int: from, array[int] of int: to,
                        array[int] of var bool: es, array[int] of var bool: ns,
                        var int: source, var int: sink, bool: is_directed);
predicate adaptive_dag(array[int] of int: from, array[int] of int: to,
                       array[int] of var bool: es, array[int] of var bool: ns);

function int: adaptive_node_offset(array[int] of var bool: ns) =
  if length(ns) = 0 then 0 else min(index_set(ns)) - 1 endif;

function array[int] of int: adaptive_nodes(array[int] of int: ends, array[int] of var bool: ns) =
  let { int: offset = adaptive_node_offset(ns) } in [end - offset | end in ends];

function var int: adaptive_node(var int: end, array[int] of var bool: ns) =
  end - adaptive_node_offset(ns);

predicate adaptive_has_node(array[int] of var bool: ns, var int: node) =
  if length(ns) = 0 then false
  elseif is_fixed(node) then fix(node) in index_set(ns) /\ adaptive_is_chosen(ns, fix(node))
  else node in index_set(ns) /\ forall(n in index_set(ns))(node = n -> ns[n])
  endif;

function var bool: adaptive_is_chosen(array[int] of var bool: ns, int: node) =
  if node in index_set(ns) then ns[node] else false endif;
