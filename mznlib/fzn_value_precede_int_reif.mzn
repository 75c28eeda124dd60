include "adaptive_precedence.mzn";

predicate fzn_value_precede_int_reif(int: before, int: after, array[int] of var int: xs,
                                     var bool: b) =
  b <-> adaptive_precedes([x = before | x in xs], [x = after | x in xs]);
