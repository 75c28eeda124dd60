% Price a range of products for the most revenue. Each loses sales to the next cheaper one.
% Learn: --predicate sales
% Sizes: 4
int: n;
array[1..n] of int: weight = [2 + (3 * i * i) mod 5 | i in 1..n];

predicate sales(var 0..100: price, var 0..100: rival, var 0..1000: revenue) =
  revenue = price * (120 - 2 * price + rival) div 10;

array[1..n] of var 0..100: price;
array[1..n] of var 0..1000: revenue;
constraint forall(i in 1..n)(sales(price[i], price[i mod n + 1], revenue[i]));
solve maximize sum(i in 1..n)(weight[i] * revenue[i]);
