include "adaptive_precedence.mzn";

predicate fzn_seq_precede_chain_int_reif(array[int] of var int: xs, var bool: b) =
  b <-> adaptive_rises_by_steps(array1d(xs));
