% Overrides: fzn_lex_less*.mzn
% Sizes: 9 10
% n ternary words of length 7 that differ pairwise in 5 places, with rows and columns in order.
include "lex_less.mzn";
include "lex_lesseq.mzn";
int: n;
array[1..n, 1..7] of var 0..2: word;
constraint forall(a, b in 1..n where a < b)(sum(i in 1..7)(word[a, i] != word[b, i]) >= 5);
constraint forall(a in 2..n)(lex_less(word[a - 1, ..], word[a, ..]));
constraint forall(i in 2..7)(lex_lesseq(word[.., i - 1], word[.., i]));
solve :: int_search(array1d(word), input_order, indomain_min) satisfy;
