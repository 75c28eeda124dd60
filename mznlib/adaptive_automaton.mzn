% Transition i leads from state from[i] to state to[i], on the symbols low[i]..high[i].
% Some run must accept the word.
predicate adaptive_automaton(array[int] of var int: xs, int: start, set of int: accepting,
                             array[int] of int: from, array[int] of int: low,
                             array[int] of int: high, array[int] of int: to);
% Of the transitions that fit, the first is taken.
predicate adaptive_cost_automaton(array[int] of var int: xs, int: start, set of int: accepting,
                                  array[int] of int: from, array[int] of int: low,
                                  array[int] of int: high, array[int] of int: to,
                                  array[int] of int: cost, var int: total);

% From here on, a transition has a set of symbols as its label, and no state is negative.

function set of int: adaptive_any_symbol() = -9223372036854775807..9223372036854775807;

function array[int] of int: adaptive_per_range(array[int] of set of int: label,
                                               array[int] of int: values) =
  [values[i] | i in index_set(label), k in 1..length(set_to_ranges(label[i])) div 2];

function array[int] of int: adaptive_range_ends(array[int] of set of int: label, int: side) =
  let { array[int] of int: ends = [end | symbols in label, end in set_to_ranges(symbols)] }
  in [ends[2 * k - 1 + side] | k in 1..length(ends) div 2];

predicate adaptive_accepts(array[int] of var int: xs, int: start, set of int: accepting,
                           array[int] of int: from, array[int] of set of int: label,
                           array[int] of int: to) =
  adaptive_automaton(xs, start, accepting, adaptive_per_range(label, from),
                     adaptive_range_ends(label, 0), adaptive_range_ends(label, 1),
                     adaptive_per_range(label, to));

% The word begins with b. If that is false, it goes to a state that accepts anything.
predicate adaptive_accepts_if(array[int] of var int: xs, int: start, set of int: accepting,
                              array[int] of int: from, array[int] of set of int: label,
                              array[int] of int: to, var bool: b) =
  adaptive_accepts([bool2int(b)] ++ array1d(xs), -1, accepting union {-2}, [-1, -1, -2] ++ from,
                   [{1}, {0}, adaptive_any_symbol()] ++ label, [start, -2, -2] ++ to);

predicate adaptive_costs(array[int] of var int: xs, int: start, set of int: accepting,
                         array[int] of int: from, array[int] of set of int: label,
                         array[int] of int: to, array[int] of int: cost, var int: total) =
  adaptive_cost_automaton(xs, start, accepting, adaptive_per_range(label, from),
                          adaptive_range_ends(label, 0), adaptive_range_ends(label, 1),
                          adaptive_per_range(label, to), adaptive_per_range(label, cost), total);

% The word begins with the verdict on it. If that is no, it goes to a copy of the automaton that
% accepts the other words, at no cost.
predicate adaptive_costs_exactly_if(array[int] of var int: xs, int: start, set of int: accepting,
                                    array[int] of int: from, array[int] of set of int: label,
                                    array[int] of int: to, array[int] of int: cost,
                                    var int: total, var bool: b) =
  let {
    int: copy = max([start] ++ from ++ to) + 1;
    int: stuck = 2 * copy;
    set of int: finals = accepting intersect 0..copy - 1;
    var bool: accepted;
    var length(xs) * min([0] ++ cost)..length(xs) * max([0] ++ cost): paid;
  } in adaptive_costs([bool2int(accepted)] ++ array1d(xs), -1,
                      finals union {q | q in copy..stuck where not (q - copy in finals)},
                      from ++ [-1, -1] ++ [copy + q | q in from] ++ [q | q in copy..stuck],
                      label ++ [{1}, {0}] ++ label ++ [adaptive_any_symbol() | q in copy..stuck],
                      to ++ [start, copy + start] ++ [copy + q | q in to] ++
                        [stuck | q in copy..stuck],
                      cost ++ [0 | i in 1..length(cost) + copy + 3], paid) /\
       (b <-> accepted /\ total = paid);
