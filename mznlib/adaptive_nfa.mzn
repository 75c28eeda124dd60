include "adaptive_automaton.mzn";

% b -> the automaton with the transitions d, the start q0 and the accepting states F accepts xs.
predicate adaptive_nfa_if(array[int] of var int: xs, array[int, int] of set of int: d, int: q0,
                          set of int: F, var bool: b) =
  let {
    set of int: states = index_set_1of2(d);
    set of int: symbols = index_set_2of2(d);
    % MiniZinc 2.10 may number the rows from elsewhere than the states that they hold.
    array[int] of int: from = [q - min(states) + 1 | q in states, s in symbols, next in d[q, s]];
    array[int] of set of int: label = [{s} | q in states, s in symbols, next in d[q, s]];
    array[int] of int: to = [next | targets in array1d(d), next in targets];
  } in if lb(b) = 1 then adaptive_accepts(xs, q0, F, from, label, to)
       else adaptive_accepts_if(xs, q0, F, from, label, to, b)
       endif;

predicate adaptive_nfa_exactly_if(array[int] of var int: xs, array[int, int] of set of int: d,
                                  int: q0, set of int: F, var bool: b) =
  let {
    array[int] of var int: word = array1d(xs);
    set of int: states = 1..card(index_set_1of2(d));
    int: shift = min(index_set_1of2(d)) - 1;
    % Whether the rest of the word, after so many symbols, is accepted from the state.
    array[0..length(word), states] of var bool: accepts;
  } in forall(q in states)(accepts[length(word), q] = (q in F)) /\
       forall(i in index_set(word), q in states)(
         accepts[i - 1, q] = exists(s in index_set_2of2(d))(
           word[i] = s /\ exists(next in d[q + shift, s])(accepts[i, next]))) /\
       b = accepts[0, q0];
