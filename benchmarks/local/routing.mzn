% Vehicle routing by predecessors, with loads as lower bounds. The vehicles are 94% full.
include "circuit.mzn";
int: n = 120;
int: vehicles = n * 2 div 15;
set of int: Stop = 1..n + vehicles;
array[1..n] of int: demand = [3 + (i * i * 7) mod 11 | i in 1..n];
array[Stop] of int: x = [if i <= n then (i * i * 37) mod 101 else 50 endif | i in Stop];
array[Stop] of int: y = [if i <= n then (i * 59) mod 103 else 50 endif | i in Stop];
array[Stop] of var Stop: previous;
array[Stop] of var 0..72: load;
constraint circuit(previous);
constraint forall(depot in n + 1..n + vehicles)(load[depot] = 0);
constraint forall(i in 1..n)(load[i] >= load[previous[i]] + demand[i]);
solve minimize sum(i in Stop)([abs(x[i] - x[j]) + abs(y[i] - y[j]) | j in Stop][previous[i]]);
