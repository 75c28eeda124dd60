% A quasigroup with holes, as a binary network. `given` holds 0 for a hole.
int: n;
array[1..n, 1..n] of 0..n: given;

array[1..n, 1..n] of var 1..n: cell;

predicate distinct(array[int] of var int: line) =
  forall(i, j in index_set(line) where i < j)(line[i] != line[j]);

constraint forall(r, c in 1..n where given[r, c] > 0)(cell[r, c] = given[r, c]);
constraint forall(i in 1..n)(distinct(cell[i, ..]) /\ distinct(cell[.., i]));

solve satisfy;
