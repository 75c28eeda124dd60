% Written by fzn-adaptive learn, format 2.
% hex_within_learned means what hex_within meant when it was learned: after a change to hex_within,
% learn it again. It adds these indexicals, which keep every solution with dq in -200..200, dr in
% -200..200, distance in 0..350. /< and /> divide rounding down and up.
%
%   dq in (18557 - clamp(max(dr), 0, 67) - 23*clamp(max(dr), -66, 0) - 25*clamp(max(dr), -133, -66)
%             - 27*clamp(max(dr), -200, -133) - 29*clamp(max(distance), 292, 350)
%             - 30*clamp(max(distance), 234, 292) - 29*clamp(max(distance), 175, 234)
%             - 28*clamp(max(distance), 117, 175) - 27*clamp(max(distance), 0, 117)) /> 24 .. 200
%       & (183944 - 106*clamp(max(dr), 0, 67) - 194*clamp(max(dr), -66, 0)
%             - 255*clamp(max(dr), -133, -66) - 327*clamp(max(dr), -200, -133)
%             - 363*clamp(max(distance), 292, 350) - 357*clamp(max(distance), 234, 292)
%             - 313*clamp(max(distance), 175, 234) - 304*clamp(max(distance), 0, 175)) /> 300 .. 200
%       & -200 .. (1653 - clamp(min(dr), -67, 0) - 23*clamp(min(dr), 0, 66)
%             - 24*clamp(min(dr), 66, 133) - 25*clamp(min(dr), 133, 200)
%             + 28*clamp(max(distance), 117, 350) + 27*clamp(max(distance), 0, 117)) /< 24
%       & -200 .. (-180094 - 105*clamp(min(dr), -67, 0) - 195*clamp(min(dr), 0, 66)
%             - 264*clamp(min(dr), 66, 133) - 271*clamp(min(dr), 133, 200)
%             + 347*clamp(max(distance), 292, 350) + 328*clamp(max(distance), 234, 292)
%             + 318*clamp(max(distance), 175, 234) + 304*clamp(max(distance), 59, 175)) /< 300
%   dr in (44128 - 50*clamp(max(dq), -133, 0) - 51*clamp(max(dq), -200, -133)
%             - 58*clamp(max(distance), 292, 350) - 59*clamp(max(distance), 234, 292)
%             - 58*clamp(max(distance), 175, 234) - 57*clamp(max(distance), 117, 175)
%             - 58*clamp(max(distance), 59, 117) - 57*clamp(max(distance), 0, 59)) /> 50 .. 200
%       & -200 + (19777765 - 47252*max(dq) - 98919*max(distance)) /> (105038 + 300*max(dq)
%             + 11*max(distance)) .. 200
%       & -200 .. (-44468 - 4*clamp(min(dq), -67, 0) - 46*clamp(min(dq), 0, 66)
%             - 51*clamp(min(dq), 66, 200) + 59*clamp(max(distance), 292, 350)
%             + 58*clamp(max(distance), 234, 292) + 59*clamp(max(distance), 175, 234)
%             + 58*clamp(max(distance), 117, 175) + 55*clamp(max(distance), 0, 117)) /< 50
%   distance in (-1471 + 26*clamp(min(dq), 0, 200) - 11*clamp(max(dq), -200, -133)
%             + 26*clamp(min(dr), 0, 200)) /> 30 .. 350
%             & (-278054 - 867*clamp(max(dq), -66, 0) - 865*clamp(max(dq), -133, -66)
%             - 866*clamp(max(dq), -200, -133) + 2*clamp(min(dr), 66, 133)
%             + 364*clamp(min(dr), 133, 200) - 865*clamp(max(dr), -66, 0)
%             - 867*clamp(max(dr), -200, -66)) /> 1000 .. 350

include "adaptive_learned.mzn";

% The definition as it was learned. It rejects every non-solution.
predicate hex_within_learned__hex_within(var -200..200: dq, var -200..200: dr, var 0..350: distance) =
  dq * dq + dq * dr + dr * dr <= distance * distance;

array[int] of int: hex_within_learned_program = [
  1, -200, -5224, 9, 1, -2, -67, 0, 23, -2, 0, 66, 25, -2, 66, 133, 27, -2, 133, 200, 29, -3,
    -350, -292, 30, -3, -292, -234, 29, -3, -234, -175, 28, -3, -175, -117, 27, -3, -117, 0, 24, 0,
  1, -200, -60573, 8, 106, -2, -67, 0, 194, -2, 0, 66, 255, -2, 66, 133, 327, -2, 133, 200, 363,
    -3, -350, -292, 357, -3, -292, -234, 313, -3, -234, -175, 304, -3, -175, 0, 300, 0,
  -1, -200, -4970, 6, 1, 2, -67, 0, 23, 2, 0, 66, 24, 2, 66, 133, 25, 2, 133, 200, 28, -3, -350,
    -117, 27, -3, -117, 0, 24, 0,
  -1, -200, -58312, 8, 105, 2, -67, 0, 195, 2, 0, 66, 264, 2, 66, 133, 271, 2, 133, 200, 347, -3,
    -350, -292, 328, -3, -292, -234, 318, -3, -234, -175, 304, -3, -175, -59, 300, 0,
  2, -200, -10313, 8, 50, -1, 0, 133, 51, -1, 133, 200, 58, -3, -350, -292, 59, -3, -292, -234,
    58, -3, -234, -175, 57, -3, -175, -117, 58, -3, -117, -59, 57, -3, -59, 0, 50, 0,
  2, -200, -24294285, 2, 47252, -1, -200, 200, 98919, -3, -350, 0, 168888, 2, -300, -1, -200, 200,
    -11, -3, -350, 0,
  -2, -200, -10411, 8, 4, 1, -67, 0, 46, 1, 0, 66, 51, 1, 66, 200, 59, -3, -350, -292, 58, -3,
    -292, -234, 59, -3, -234, -175, 58, -3, -175, -117, 55, -3, -117, 0, 50, 0,
  3, 0, -8, 3, 26, 1, 0, 200, 11, -1, 133, 200, 26, 2, 0, 200, 30, 0,
  3, 0, -20, 7, 867, -1, 0, 66, 865, -1, 66, 133, 866, -1, 133, 200, 2, 2, 66, 133, 364, 2, 133,
    200, 865, -2, 0, 66, 867, -2, 66, 200, 1000, 0];

predicate hex_within_learned(var int: dq, var int: dr, var int: distance) =
  if mzn_in_root_context(0) then
    if true
    then adaptive_learned(2, [dq, dr, distance],
           [-200, -200, 0], [200, 200, 350], hex_within_learned_program)
    else true
    endif
  else true
  endif /\
  hex_within_learned__hex_within(dq, dr, distance);
