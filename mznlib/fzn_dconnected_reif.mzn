include "adaptive_graphs_reif.mzn";

% The root is free, but no path may lead to it from a node that it does not reach. Then it reaches
% all chosen nodes if any node does.
predicate fzn_dconnected_reif(array[int] of int: from, array[int] of int: to,
                              array[int] of var bool: ns, array[int] of var bool: es, var bool: b) =
  if length(ns) = 0 then not b
  else
    let {
      var index_set(ns): root;
      array[int] of var bool: ahead = adaptive_reached(from, to, root, ns, es);
      array[int] of var bool: behind = adaptive_reached(to, from, root, ns, es);
      var bool: is_candidate = exists(ns) /\ adaptive_is_subgraph(from, to, ns, es);
    } in
    if is_candidate then adaptive_has_node(ns, root) /\
                         forall(n in index_set(ns))(behind[n] -> ahead[n])
    else root = min(index_set(ns))
    endif /\
    (b <-> is_candidate /\ forall(n in index_set(ns))(ns[n] -> ahead[n]))
  endif;
