% Overrides: fzn_disjunctive_opt.mzn fzn_disjunctive_strict_opt.mzn
% Sizes: 8 9 10
% n jobs of five steps, each of which runs on one of two among six machines.
include "disjunctive_opt.mzn";

int: n;
function int: draw(int: i, int: j, int: range) =
    let { int: x = (i * 7919 + j * 104729 + n * 31) mod 10007 } in (x * x + 17 * x) mod 10009 mod range;

set of int: Step = 1..5 * n;
set of int: Way = 1..2;
function int: machine(int: s, int: way) = (draw(s, 0, 6) + (way - 1) * (1 + draw(s, 3, 5))) mod 6;
function int: duration(int: s, int: way) = 1 + draw(s, way, 30);

array[Step] of var 0..40 * n: start;
array[Step, Way] of var opt 0..40 * n: run;
var 0..40 * n: makespan;

constraint forall(s in Step)(occurs(run[s, 1]) != occurs(run[s, 2]));
constraint forall(s in Step, way in Way)(occurs(run[s, way]) ->
    deopt(run[s, way]) >= start[s] /\
    deopt(run[s, way]) + duration(s, way) <= if s mod 5 = 0 then makespan else start[s + 1] endif);
constraint forall(m in 0..5)(
    disjunctive([run[s, way] | s in Step, way in Way where machine(s, way) = m],
                [duration(s, way) | s in Step, way in Way where machine(s, way) = m]));

solve minimize makespan;
