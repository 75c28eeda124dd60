% A seating plan that cannot be made. `fzn-adaptive explain` says why.
enum Guest = {Ada, Ben, Cleo, Dev, Eve, Finn};
array[Guest] of var 1..2: seat;

array[int] of set of Guest: couples = [{Ada, Ben}, {Cleo, Dev}];
array[int] of set of Guest: feuds = [{Ben, Eve}, {Dev, Finn}, {Cleo, Eve}];

constraint :: "couples" forall(c in couples)(seat[min(c)] = seat[max(c)]);
constraint :: "feuds" forall(f in feuds)(seat[min(f)] != seat[max(f)]);
constraint :: "room" forall(t in 1..2)(sum(g in Guest)(seat[g] = t) <= 4);
constraint seat[Ada] != seat[Dev];

solve satisfy;
