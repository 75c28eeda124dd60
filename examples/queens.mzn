% Place eight queens so that none attacks another. Of the 92 ways, take the one that comes first
% when the queens' columns are read as the digits of a number.
int: n = 8;
array[1..n] of var 1..n: column;

constraint forall(i, j in 1..n where i < j)(
  column[i] != column[j] /\ abs(column[i] - column[j]) != j - i
);

solve minimize sum(i in 1..n)(pow(10, n - i) * column[i]);

output ["\(column)\n"];
