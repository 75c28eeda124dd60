% Written by fzn-adaptive learn, format 2.
% plot_learned means what plot meant when it was learned: after a change to plot, learn it again. It
% adds these indexicals, which keep every solution with sides[1] in 0..20, sides[2] in 0..20, z in
% 0..20. /< and /> divide rounding down and up.
%
%   sides[1] in 3 + (64 - 16*max(sides[2]) + 48*min(z)) /> (3 + 6*max(sides[2]) - min(z)) .. 20
%             & 3 .. 3 + (-3*min(sides[2]) + 12*max(z)) /< min(sides[2])
%   sides[2] in 3 + (-3*max(sides[1]) + 11*min(z)) /> max(sides[1]) .. 20
%             & (141 - 6*clamp(max(sides[1]), 15, 18) - clamp(max(sides[1]), 9, 12)
%             - 3*clamp(max(sides[1]), 6, 9) - 6*clamp(max(sides[1]), 3, 6)
%             + 6*clamp(min(z), 6, 8)) /> 3 .. 20
%             & 3 .. 3 + (-3*min(sides[1]) + 12*max(z)) /< min(sides[1])
%   z in (-832 + 17*clamp(min(sides[1]), 3, 5) + 12*clamp(min(sides[1]), 5, 8)
%             + 9*clamp(min(sides[1]), 8, 11) + 6*clamp(min(sides[1]), 11, 14)
%             + 5*clamp(min(sides[1]), 14, 17) + 4*clamp(min(sides[1]), 17, 20)
%             + 20*clamp(min(sides[2]), 3, 5) + 12*clamp(min(sides[2]), 5, 8)
%             + 9*clamp(min(sides[2]), 8, 11) + 6*clamp(min(sides[2]), 11, 14)
%             + 5*clamp(min(sides[2]), 14, 17) + 2*clamp(min(sides[2]), 17, 20)) /> 12 .. 8
%      & 4 .. (-153 + 3*clamp(max(sides[1]), 6, 9) + 11*clamp(max(sides[1]), 3, 6)
%             + 3*clamp(max(sides[2]), 18, 20) + 2*clamp(max(sides[2]), 15, 18)
%             + 3*clamp(max(sides[2]), 12, 15)) /< 7
%      & 4 .. (-98 + 2*clamp(max(sides[1]), 15, 20) + 3*clamp(max(sides[1]), 12, 15)
%             + 4*clamp(max(sides[2]), 6, 9) + 8*clamp(max(sides[2]), 3, 6)) /< 6
%      & 4 .. (-54 + 2*clamp(max(sides[1]), 9, 12) + 3*clamp(max(sides[1]), 6, 9)
%             + 2*clamp(max(sides[2]), 12, 15) + 3*clamp(max(sides[2]), 9, 12)) /< 6

include "adaptive_learned.mzn";

% The definition as it was learned. It rejects every non-solution.
predicate plot_learned__plot(array[1..2] of var int: sides, var 0..20: z) =
  least + z * z <= sides[1] * sides[2] /\ sides[1] * sides[2] <= 12 * z;

array[int] of int: plot_learned_program = [
  1, 3, -64, 2, 16, -2, -20, -3, 48, 3, 4, 8, 119, 2, -6, -2, -20, -3, -1, 3, 4, 8,
  -1, -3, -87, 2, 3, 2, 3, 20, 12, -3, -8, -4, 3, 1, 1, 2, 3, 20,
  2, 3, -16, 2, 3, -1, -20, -3, 11, 3, 4, 8, 20, 1, -1, -1, -20, -3,
  2, 3, -15, 5, 6, -1, -18, -15, 1, -1, -12, -9, 3, -1, -9, -6, 6, -1, -6, -3, 6, 3, 6, 8, 3, 0,
  -2, -3, -87, 2, 3, 1, 3, 20, 12, -3, -8, -4, 3, 1, 1, 1, 3, 20,
  3, 4, -131, 12, 17, 1, 3, 5, 12, 1, 5, 8, 9, 1, 8, 11, 6, 1, 11, 14, 5, 1, 14, 17, 4, 1, 17, 20,
    20, 2, 3, 5, 12, 2, 5, 8, 9, 2, 8, 11, 6, 2, 11, 14, 5, 2, 14, 17, 2, 2, 17, 20, 12, 0,
  -3, -8, -25, 5, 3, -1, -9, -6, 11, -1, -6, -3, 3, -2, -20, -18, 2, -2, -18, -15, 3, -2, -15,
    -12, 7, 0,
  -3, -8, -23, 4, 2, -1, -20, -15, 3, -1, -15, -12, 4, -2, -9, -6, 8, -2, -6, -3, 6, 0,
  -3, -8, -15, 4, 2, -1, -12, -9, 3, -1, -9, -6, 2, -2, -15, -12, 3, -2, -12, -9, 6, 0];

% The indexicals hold only for the values that the model's parameters had.
bool: plot_learned_fits_data =
  if show(least) = "30"
  then true
  else trace("Warning: plot was learned with other data, so its indexicals are not used.\n", false)
  endif;

predicate plot_learned(array[int] of var int: sides, var int: z) =
  if mzn_in_root_context(0) then
    if plot_learned_fits_data /\
       index_set(sides) = 1..2 /\
       dom(sides[1]) subset 0..20 /\
       dom(sides[2]) subset 0..20
    then adaptive_learned(2, [sides[1], sides[2], z],
           [3, 3, 4], [20, 20, 8], plot_learned_program)
    else true
    endif
  else true
  endif /\
  plot_learned__plot(sides, z);
