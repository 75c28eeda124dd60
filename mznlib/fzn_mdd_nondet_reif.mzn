include "adaptive_automaton.mzn";

% The standard one lets b be false although a path exists.
predicate fzn_mdd_nondet_reif(array[int] of var int: xs, int: N, array[int] of int: level, int: E,
                              array[int] of int: from, array[int] of set of int: label,
                              array[int] of int: to, var bool: b) =
  let {
    array[int] of var int: word = array1d(xs);
    array[0..N] of var bool: reaches_end;
  } in reaches_end[0] /\ b = reaches_end[1] /\
       forall(n in 1..N)(reaches_end[n] = exists(e in 1..E where from[e] = n)(
         word[level[n]] in label[e] /\ reaches_end[to[e]]));

predicate fzn_mdd_nondet_imp(array[int] of var int: xs, int: N, array[int] of int: level, int: E,
                             array[int] of int: from, array[int] of set of int: label,
                             array[int] of int: to, var bool: b) =
  adaptive_accepts_if(xs, 1, {0}, from, label, to, b);
