% The cheapest 90 kg of alloy with at least 40% copper. Opening a supplier's bin has a fixed cost.
enum Ore = {Scrap, Brass, Bronze};
array[Ore] of float: copper = [0.1, 0.3, 0.7];
array[Ore] of float: price = [3.1, 4.2, 9.7];
float: opening = 25.5;

array[Ore] of var 0.0..60.0: kg;
array[Ore] of var bool: opened;

constraint sum(kg) = 90.0;
constraint sum(o in Ore)(copper[o] * kg[o]) / sum(kg) >= 0.4;
constraint forall(o in Ore)(kg[o] > 0.0 -> opened[o]);

var float: cost = sum(o in Ore)(price[o] * kg[o] + opening * opened[o]);
solve minimize cost;

output ["\(o): " ++ show_float(1, 1, kg[o]) ++ " kg\n" | o in Ore]
    ++ ["Cost: " ++ show_float(1, 2, cost) ++ "\n"];
