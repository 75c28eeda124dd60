% A large model with the usual mix of constraints and next to no search: without slack, every task
% starts when it is released, and that is a solution.
int: n;
int: neighbours = 6;

function int: scatter(int: i, int: range) = (i * 7919 + (i * i) mod 1009) mod range;

array [1..n] of int: release = [10 * i | i in 1..n];
array [1..n] of int: duration = [1 + scatter(i, 9) | i in 1..n];
array [0..80] of int: fine = array1d(0..80, [scatter(late, 50) * late | late in 0..80]);

var 0..80: slack :: add_to_output;
array [1..n] of var 0..10 * n + 80: start;

constraint forall (i in 1..n) (start[i] >= release[i] /\ start[i] <= release[i] + slack);
constraint forall (i in 1..n, j in i + 1..min(n, i + neighbours)) (
  start[i] + duration[i] <= start[j] \/ start[j] + duration[j] <= start[i]
);
constraint forall (i in 1..n - neighbours) (
  sum (j in i..i + neighbours) (fine[start[j] - release[j]]) <= 4000 /\
  sum (j in i..i + neighbours) (start[j] = release[j]) >= 1
);

solve :: int_search([slack], input_order, indomain_min) satisfy;
