% The result is the set's least element, or its greatest. If the set is empty, it is `otherwise`.
predicate adaptive_set_extreme(var set of int: s, bool: greatest, int: otherwise, var int: result);

function var int: adaptive_end_of_wide_set(var set of int: s, bool: greatest, int: otherwise)
  :: promise_total =
  let {
    var ub(s) union {otherwise}: result;
    constraint adaptive_set_extreme(s, greatest, otherwise, result);
  } in result;

% An empty set has no end, and gets a value outside the result's domain.
function var int: adaptive_end_of_set(var set of int: s, bool: greatest) =
  let {
    int: outside = if greatest then min(ub(s)) - 1 else max(ub(s)) + 1 endif;
    var min(ub(s))..max(ub(s)): result =
      if card(ub(s)) > 4096 then adaptive_end_of_wide_set(s, greatest, outside)
      elseif greatest then max(e in ub(s))(outside + (e - outside) * (e in s))
      else min(e in ub(s))(outside + (e - outside) * (e in s))
      endif;
  } in result;

function var $$E: min(var set of $$E: s) = to_enum(enum_of(s), adaptive_end_of_set(s, false));
function var $$E: max(var set of $$E: s) = to_enum(enum_of(s), adaptive_end_of_set(s, true));
