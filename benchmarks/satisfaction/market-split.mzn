% Sizes: 20 23 26
% Split n shops in two so that each side has half the demand for three products.
int: n;
function int: demand(int: product, int: shop) = pow(n + 37 * product + 101 * shop, 3) mod 10007 mod 100;
array[1..n] of var 0..1: side;
constraint forall(p in 1..3)(
  sum(s in 1..n)(demand(p, s) * side[s]) = sum(s in 1..n)(demand(p, s)) div 2
);
solve satisfy;
