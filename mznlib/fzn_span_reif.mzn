% With the standard one of MiniZinc 2.6, b can be false although the span is right.
predicate fzn_span_reif(var opt int: span_start, var int: span_duration,
                        array[int] of var opt int: start, array[int] of var int: duration,
                        var bool: b) =
  let {
    set of int: tasks = index_set(start);
    var int: begins = deopt(span_start);
    var int: ends = begins + span_duration;
  } in b <-> (
    absent(span_start) /\ span_duration = 0 /\ forall(s in start)(absent(s)) \/
    occurs(span_start) /\
    forall(i in tasks)(
      occurs(start[i]) -> begins <= deopt(start[i]) /\ deopt(start[i]) + duration[i] <= ends) /\
    exists(i in tasks)(occurs(start[i]) /\ deopt(start[i]) = begins) /\
    exists(i in tasks)(occurs(start[i]) /\ deopt(start[i]) + duration[i] = ends));
