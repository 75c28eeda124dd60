include "fzn_network_flow.mzn";

predicate fzn_network_flow_cost(array[int, 1..2] of int: arcs, array[int] of int: balance,
                                array[int] of int: weight, array[int] of var int: flow,
                                var int: total_cost) =
  fzn_network_flow(arcs, balance, flow) /\
  total_cost = sum(arc in index_set(flow))(weight[arc] * flow[arc]);
