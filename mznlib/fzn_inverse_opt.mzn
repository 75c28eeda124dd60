% Without indexing by optional values, which MiniZinc 2.6 negates wrongly.
predicate fzn_inverse_opt(array[int] of var opt int: f, array[int] of var opt int: invf) =
  forall(j in f)(absent(j) \/ deopt(j) in index_set(invf)) /\
  forall(i in invf)(absent(i) \/ deopt(i) in index_set(f)) /\
  forall(i in index_set(f), j in index_set(invf))(
    (occurs(f[i]) /\ deopt(f[i]) = j) <-> (occurs(invf[j]) /\ deopt(invf[j]) = i));
