% The standard one lacks a pair of brackets, and so does not tie b to the sums.
predicate fzn_sliding_sum_reif(int: low, int: up, int: window_size, array[int] of var int: xs,
                               var bool: b) =
  let { array[int] of var int: items = array1d(xs) }
  in b <-> forall(last in window_size..length(items))(
    let { var int: total = sum(i in last - window_size + 1..last)(items[i]) }
    in low <= total /\ total <= up);
