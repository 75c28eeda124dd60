% Too many solutions to list: the solver has to prove each indexical.
% Learn: --predicate blend
predicate blend(array[1..4] of var 0..999: x) =
  x[1] * x[2] + x[3] * x[3] <= 400 * x[4] + 20 * x[1] /\ x[1] * x[4] + x[2] * x[3] >= 300000;
