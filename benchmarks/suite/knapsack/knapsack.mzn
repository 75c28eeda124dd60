% Choose the most valuable items that fit within every resource.
int: items;
int: resources;
array [1..items] of int: value;
array [1..resources, 1..items] of int: use;
array [1..resources] of int: capacity;

array [1..items] of var 0..1: take;

constraint forall (r in 1..resources) (sum (i in 1..items) (use[r, i] * take[i]) <= capacity[r]);

solve :: int_search(take, input_order, indomain_max)
  maximize sum (i in 1..items) (value[i] * take[i]);
