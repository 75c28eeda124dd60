include "fzn_regular.mzn";

% A second automaton accepts any word followed by the verdict on it: 1 for no and 2 for yes.
% It has a symbol for all foreign ones, a state for rejected words, and a final state.
predicate fzn_regular_reif(array[int] of var int: xs, int: states, int: symbols,
                           array[int, int] of int: transitions, int: start, set of int: accepting,
                           var bool: holds) =
  let {
    int: foreign = symbols + 1;
    int: rejected = states + 1;
    int: final = states + 2;
    array[int] of var int: word = [
      if has_bounds(x) /\ lb(x) >= 1 /\ ub(x) <= symbols then x
      else if x in 1..symbols then x else foreign endif
      endif
      | x in xs];
    array[int] of int: extended = [
      if symbol > foreign then final * bool2int(symbol - foreign = 1 + bool2int(state in accepting))
      elseif state = rejected \/ symbol = foreign then rejected
      elseif transitions[state, symbol] = 0 then rejected
      else transitions[state, symbol]
      endif
      | state in 1..rejected, symbol in 1..foreign + 2];
  } in adaptive_regular(word ++ [foreign + 1 + bool2int(holds)], foreign + 2, extended, start,
                        {final});
