% Overrides: fzn_cumulative_opt.mzn
% Sizes: 18 20 26
% Each of n tasks runs at one of two sites, whose speeds differ.
include "cumulative_opt.mzn";

int: n;
function int: draw(int: i, int: j, int: range) =
    let { int: x = (i * 7919 + j * 104729 + n * 31) mod 10007 } in (x * x + 17 * x) mod 10009 mod range;

set of int: Task = 1..n;
set of int: Site = 1..2;
array[Task, Site] of int: duration =
    array2d(Task, Site, [2 + draw(t, s, 12) | t in Task, s in Site]);
array[Task, Site] of var opt 0..5 * n: start;
var 0..5 * n: makespan;

constraint forall(t in Task)(occurs(start[t, 1]) != occurs(start[t, 2]));
constraint forall(t in Task, s in Site)(occurs(start[t, s]) ->
    deopt(start[t, s]) >= draw(t, 3, n) /\ deopt(start[t, s]) + duration[t, s] <= makespan);
constraint forall(s in Site)(
    cumulative(start[.., s], duration[.., s], [2 + draw(t, 4, 5) | t in Task], 10));

solve minimize makespan;
