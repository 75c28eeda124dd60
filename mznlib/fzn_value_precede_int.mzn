include "fzn_value_precede_chain_int.mzn";

predicate fzn_value_precede_int(int: earlier, int: later, array[int] of var int: xs) =
  adaptive_value_precede_chain([earlier, later], xs);
