% A bakery's night shift. Every batch is mixed, left to prove and baked, in that order. There is one
% mixer and one oven, and the proving cabinet holds two batches. Finish as early as possible.
include "cumulative.mzn";
include "disjunctive.mzn";

enum Batch = {Baguette, Sourdough, Rye, Brioche, Focaccia, Bagel};
enum Step = {Mix, Prove, Bake};

array[Batch, Step] of int: minutes = [|
  10, 45, 25 |
  15, 90, 45 |
  20, 60, 50 |
  25, 70, 30 |
  10, 40, 20 |
  15, 30, 15 |];
array[Batch] of int: shelves = [1 | b in Batch];  % taken up in the cabinet
int: longest_wait = 10;  % proved dough collapses if the oven is not free soon

array[Batch, Step] of var 0..sum(minutes): start;
var 0..sum(minutes): finish = max(b in Batch)(start[b, Bake] + minutes[b, Bake]);

constraint forall(b in Batch)(
  start[b, Prove] >= start[b, Mix] + minutes[b, Mix] /\
  start[b, Bake] - (start[b, Prove] + minutes[b, Prove]) in 0..longest_wait
);
constraint forall(s in {Mix, Bake})(disjunctive(start[.., s], minutes[.., s]));
constraint cumulative(start[.., Prove], minutes[.., Prove], shelves, 2);

% Of the schedules that finish first, take the one whose steps start earliest. There is only one.
solve minimize length(start) * sum(minutes) * finish + sum(start);

function string: clock(int: t) = "\(2 + t div 60):\(t mod 60 div 10)\(t mod 10)";

output ["             mix prove  bake\n"] ++ [
  format_justify_string(-10, show(b)) ++
  concat(s in Step)("  " ++ clock(fix(start[b, s]))) ++ "\n"
  | b in Batch
] ++ ["Everything is baked at " ++ clock(fix(finish)) ++ ".\n"];
