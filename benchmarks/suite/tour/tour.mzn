% The shortest round trip through all cities.
include "circuit.mzn";

int: cities;
array [1..cities, 1..cities] of int: distance;

array [1..cities] of var 1..cities: next;
array [1..cities] of var int: leg = [distance[c, next[c]] | c in 1..cities];

constraint circuit(next);

solve :: seq_search([
  int_search(leg, max_regret, indomain_min),
  int_search(next, input_order, indomain_min)
]) minimize sum(leg);
