% Each job visits every machine in an order of its own. Finish all jobs as early as possible.
include "disjunctive.mzn";

int: jobs;
int: machines;
set of int: Job = 1..jobs;
set of int: Step = 1..machines;
array [Job, Step] of 1..machines: machine;
array [Job, Step] of int: duration;

array [Job, Step] of var 0..sum(duration): start;
var 0..sum(duration): makespan;

constraint forall (j in Job, s in Step) (
  start[j, s] + duration[j, s] <= if s < machines then start[j, s + 1] else makespan endif
);
constraint forall (m in 1..machines) (
  disjunctive(
    [start[j, s] | j in Job, s in Step where machine[j, s] = m],
    [duration[j, s] | j in Job, s in Step where machine[j, s] = m]
  )
);

solve :: int_search(array1d(start) ++ [makespan], smallest, indomain_min) minimize makespan;
