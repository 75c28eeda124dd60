% Load a van with the most valuable parcels that fit, by weight and by volume. Each data file in
% this folder is one day's parcels.
int: parcels;
array[1..parcels] of int: value;
array[1..parcels] of int: kilos;
array[1..parcels] of int: litres;

array[1..parcels] of var bool: take;

constraint sum(p in 1..parcels)(kilos[p] * take[p]) <= 200;
constraint sum(p in 1..parcels)(litres[p] * take[p]) <= 900;

var int: worth = sum(p in 1..parcels)(value[p] * take[p]);
solve maximize worth;

output ["Take parcels \([p | p in 1..parcels where fix(take[p])]), worth \(worth).\n"];
