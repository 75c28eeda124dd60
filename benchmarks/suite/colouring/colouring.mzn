% Colour a graph with as few colours as possible, so that neighbours differ.
int: vertices;
array [int, 1..2] of 1..vertices: edge;

array [1..vertices] of var 1..vertices: colour;

constraint forall (e in index_set_1of2(edge)) (colour[edge[e, 1]] != colour[edge[e, 2]]);

solve :: int_search(colour, first_fail, indomain_min) minimize max(colour);
