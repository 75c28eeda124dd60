% Overrides: fzn_disjunctive.mzn fzn_disjunctive_strict.mzn
% Sizes: 12 13 14
% n jobs visit ten machines, each in an order of its own.
include "disjunctive.mzn";

int: n;
function int: draw(int: i, int: j, int: range) =
    let { int: x = (i * 7919 + j * 104729 + n * 31) mod 10007 } in (x * x + 17 * x) mod 10009 mod range;

set of int: Job = 1..n;
set of int: Machine = 1..10;
array[Job, Machine] of int: duration =
    array2d(Job, Machine, [1 + draw(j, m, 99) | j in Job, m in Machine]);
array[Job, Machine] of var 0..80 * (n + 10): start;
var 0..80 * (n + 10): makespan;

constraint forall(j in Job)(
    let { array[int] of int: route = arg_sort([draw(j, 20 + m, 1000) | m in Machine]) } in
    forall(k in Machine)(start[j, route[k]] + duration[j, route[k]] <=
        if k < max(Machine) then start[j, route[k + 1]] else makespan endif));
constraint forall(m in Machine)(disjunctive(start[.., m], duration[.., m]));

solve minimize makespan;
