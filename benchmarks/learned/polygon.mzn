% The example of Lallouet, Dao, Legtchenko and Ed-Dbali (2003). It has 473 solutions.
% Learn: --predicate polygon --domains 0..49,0..49
predicate polygon(var int: x, var int: y) =
  x - y > 3 /\ x - y < 30 /\ 3 * x - y > 50 /\ 5 * y - x < 120 /\ x < 45 /\ y > 5;
