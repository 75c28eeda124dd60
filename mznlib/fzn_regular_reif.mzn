include "fzn_regular.mzn";

% A second automaton accepts any word followed by the verdict on it: 1 for no and 2 for yes.
% It has a symbol for all foreign ones, a state for rejected words, and a final state.
predicate fzn_regular_reif(array[int] of var int: xs, int: Q, int: S,
                           array[int, int] of int: d, int: q0, set of int: F, var bool: b) =
  let {
    int: foreign = S + 1;
    int: rejected = Q + 1;
    int: final = Q + 2;
    array[int] of var int: word = [
      if has_bounds(x) /\ lb(x) >= 1 /\ ub(x) <= S then x
      else if x in 1..S then x else foreign endif
      endif
      | x in xs];
    array[int] of int: extended = [
      if symbol > foreign then final * bool2int(symbol - foreign = 1 + bool2int(state in F))
      elseif state = rejected \/ symbol = foreign then rejected
      elseif d[state, symbol] = 0 then rejected
      else d[state, symbol]
      endif
      | state in 1..rejected, symbol in 1..foreign + 2];
  } in adaptive_regular(word ++ [foreign + 1 + bool2int(b)], foreign + 2, extended, q0, {final});
