% Each stage of a chain is two neighbouring parts in parallel, within a budget. Raise the weakest.
% Learn: --predicate parallel
% Sizes: 60 120 240
int: n;
array[0..n] of int: cost = array1d(0..n, [3 + (5 * i * i + i) mod 7 | i in 0..n]);

% 1/r = 1/a + 1/b, rounded down: resistors in parallel, springs in series, thin lenses.
predicate parallel(var 1..1000: a, var 1..1000: b, var 0..500: r) = r = a * b div (a + b);

array[0..n] of var 1..1000: part;
array[1..n] of var 0..500: stage;
constraint forall(i in 1..n)(parallel(part[i - 1], part[i], stage[i]));
constraint forall(i in 1..n)(cost[i - 1] * part[i - 1] + cost[i] * part[i] <= 6000);
solve maximize min(stage);
