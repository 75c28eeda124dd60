% Desks on a ring share exposures and a limit on short sales. Keep the worst desk's risk low.
% Learn: --predicate hedged
% Sizes: 30 60 90
int: n;
array[1..n] of int: exposure = [100 + (137 * i * i + 31 * i) mod 801 | i in 1..n];

% The standard deviation of a long and a short position whose correlation is 0.9.
predicate hedged(var 0..1000: long, var 0..1000: short, var 0..1000: risk) =
  10 * long * long - 18 * long * short + 10 * short * short <= 10 * risk * risk;

array[1..n] of var 0..1000: long;
array[1..n] of var 0..1000: short;
var 0..1000: risk;
constraint forall(i in 1..n)(
  long[i] + long[i mod n + 1] >= exposure[i] /\ short[i] + short[i mod n + 1] <= 700);
constraint forall(i in 1..n)(hedged(long[i], short[i], risk));
solve minimize risk;
