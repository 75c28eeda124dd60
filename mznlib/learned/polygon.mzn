% Written by fzn-adaptive learn, format 2.
% polygon_learned means what polygon meant when it was learned: after a change to polygon, learn it
% again. It adds these indexicals, which keep every solution with x in 0..49, y in 0..49. /< and />
% divide rounding down and up.
%
%   x in (-177 + 2*clamp(min(y), 6, 7) + 2*clamp(min(y), 9, 10) + clamp(min(y), 12, 14)
%             + clamp(min(y), 15, 17) + 2*clamp(min(y), 19, 30)
%             + 4*clamp(min(y), 30, 32)) /> 2 .. 44
%      & (-512 + 5*clamp(min(y), 17, 19) + 2*clamp(min(y), 20, 22) + 5*clamp(min(y), 25, 27)
%             + 10*clamp(min(y), 30, 32)) /> 2 .. 44
%      & 19 .. 29 + max(y)
%   y in -29 + min(x) .. 32
%      & 6 .. -161 + clamp(max(x), 40, 41) + clamp(max(x), 24, 35) + 2*clamp(max(x), 23, 24)
%             + 3*clamp(max(x), 19, 23)

include "adaptive_learned.mzn";

% The definition as it was learned. It rejects every non-solution.
predicate polygon_learned__polygon(var int: x, var int: y) =
  x - y > 3 /\ x - y < 30 /\ 3 * x - y > 50 /\ 5 * y - x < 120 /\ x < 45 /\ y > 5;

array[int] of int: polygon_learned_program = [
  1, 19, 0, 6, 2, 2, 6, 7, 2, 2, 9, 10, 1, 2, 12, 14, 1, 2, 15, 17, 2, 2, 19, 30, 4, 2, 30, 32, 2,
    0,
  1, 19, 0, 4, 5, 2, 17, 19, 2, 2, 20, 22, 5, 2, 25, 27, 10, 2, 30, 32, 2, 0,
  -1, -44, -17, 1, 1, -2, -32, -6, 1, 0,
  2, 6, -16, 1, 1, 1, 19, 44, 1, 0,
  -2, -32, 0, 4, 1, -1, -41, -40, 1, -1, -35, -24, 2, -1, -24, -23, 3, -1, -23, -19, 1, 0];

predicate polygon_learned(var int: x, var int: y) =
  if mzn_in_root_context(0) then
    if dom(x) subset 0..49 /\
       dom(y) subset 0..49
    then adaptive_learned(2, [x, y],
           [19, 6], [44, 32], polygon_learned_program)
    else true
    endif
  else true
  endif /\
  polygon_learned__polygon(x, y);
