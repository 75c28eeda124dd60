% Overrides: fzn_diffn.mzn fzn_diffn_nonstrict.mzn
% Sizes: 12 13 14
% Pack n rectangles into a strip of the least height.
include "diffn.mzn";

int: n;
function int: draw(int: i, int: j, int: range) =
    let { int: x = (i * 7919 + j * 104729 + n * 31) mod 10007 } in (x * x + 17 * x) mod 10009 mod range;

set of int: Box = 1..n;
array[Box] of int: w = [2 + draw(b, 1, 9) | b in Box];
array[Box] of int: h = [2 + draw(b, 2, 9) | b in Box];
array[Box] of var 0..16: x;
array[Box] of var 0..sum(h): y;
var 0..sum(h): height;

constraint forall(b in Box)(x[b] + w[b] <= 16 /\ y[b] + h[b] <= height);
constraint diffn(x, y, w, h);

solve minimize height;
