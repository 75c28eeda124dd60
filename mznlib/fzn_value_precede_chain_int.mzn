predicate adaptive_value_precede_chain(array[int] of int: values, array[int] of var int: xs);

predicate fzn_value_precede_chain_int(array[int] of int: order, array[int] of var int: xs) =
  adaptive_value_precede_chain(order, xs);
