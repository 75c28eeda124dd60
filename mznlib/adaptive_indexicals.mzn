% Learned files of format 1 include this one. Their predicates were not checked for a meaning that
% depends on the call, and nothing in a call tells the sound ones from the others.
include "adaptive_learned.mzn";

bool: adaptive_format_1_warning = trace(
  "Warning: the model includes a learned propagator of format 1, which can lose solutions if " ++
  "its predicate calls lb, ub, dom or the like. Learn it again, with the same --domains and " ++
  "--out: fzn-adaptive learn MODEL --predicate NAME\n",
  true);
