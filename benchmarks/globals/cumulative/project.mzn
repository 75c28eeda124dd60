% Overrides: fzn_cumulative.mzn
% Sizes: 20 24 26
% A project of n tasks with precedences, on three resources.
include "cumulative.mzn";

int: n;
function int: draw(int: i, int: j, int: range) =
    let { int: x = (i * 7919 + j * 104729 + n * 31) mod 10007 } in (x * x + 17 * x) mod 10009 mod range;

set of int: Task = 1..n;
array[Task] of int: duration = [1 + draw(t, 0, 10) | t in Task];
array[Task] of var 0..sum(duration): start;
var 0..sum(duration): makespan;

constraint forall(a, b in Task where a < b /\ draw(a, 10 + b, 9) = 0)(
    start[a] + duration[a] <= start[b]);
constraint forall(t in Task)(start[t] + duration[t] <= makespan);
constraint forall(r in 1..3)(cumulative(start, duration, [1 + draw(t, r, 9) | t in Task], 17));

solve :: int_search(start, smallest, indomain_min) minimize makespan;
