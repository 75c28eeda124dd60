% A binary network. Constraint c allows the pairs first[c]..first[c + 1] - 1 on x[a[c]] and x[b[c]].
include "table.mzn";
int: n;
int: size;
array[int] of int: a;
array[int] of int: b;
array[int] of int: first;
array[int] of int: left;
array[int] of int: right;

array[1..n] of var 1..size: x;

constraint forall(c in index_set(a))(
  let { set of int: rows = first[c]..first[c + 1] - 1; } in
  table([x[a[c]], x[b[c]]], array2d(1..card(rows), 1..2, [[left[r], right[r]][s] | r in rows, s in 1..2]))
);

solve satisfy;
