include "adaptive_diffn.mzn";

predicate fzn_diffn_nonstrict(array[int] of var int: x, array[int] of var int: y,
                              array[int] of var int: dx, array[int] of var int: dy) =
    adaptive_diffn(x, y, dx, dy, false);
