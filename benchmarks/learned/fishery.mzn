% Catch as much as possible, at changing prices, from a stock that grows logistically.
% Learn: --predicate logistic_step
% Sizes: 4
int: n;
array[1..n] of int: price = [10 + (7 * i * i) mod 9 | i in 1..n];

% A population per mille of its capacity, a year later: growth at rate 0.8, less the harvest.
predicate logistic_step(var 0..1000: stock, var 0..1000: harvest, var 0..1000: next) =
  next = stock + 8 * stock * (1000 - stock) div 10000 - harvest;

array[0..n] of var 0..1000: stock;
array[1..n] of var 0..400: harvest;
constraint stock[0] = 300 /\ stock[n] >= 500;
constraint forall(i in 1..n)(logistic_step(stock[i - 1], harvest[i], stock[i]));
solve maximize sum(i in 1..n)(price[i] * harvest[i]);
