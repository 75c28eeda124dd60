% Staff each shift at the least inconvenience. Nobody works more than three days in a row, or a
% day shift straight after a night.
include "regular.mzn";

int: Day = 1;
int: Night = 2;
int: Off = 3;
int: staff;
int: days;
int: day_cover;
int: night_cover;
array [1..staff, 1..days] of int: dislike;

% State 1 is rested; states 2k and 2k + 1 have worked k days, ending on a day or a night.
array [1..7, Day..Off] of int: step =
  [| 2, 3, 1 | 4, 5, 1 | 0, 5, 1 | 6, 7, 1 | 0, 7, 1 | 0, 0, 1 | 0, 0, 1 |];

array [1..staff, 1..days] of var Day..Off: shift;

constraint forall (p in 1..staff) (regular(shift[p, ..], 7, 3, step, 1, 1..7));
constraint forall (d in 1..days) (
  count(shift[.., d], Day) = day_cover /\ count(shift[.., d], Night) = night_cover
);

solve :: int_search([shift[p, d] | d in 1..days, p in 1..staff], input_order, indomain_min)
  minimize sum (p in 1..staff, d in 1..days) (dislike[p, d] * (shift[p, d] != Off));
