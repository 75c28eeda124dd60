// That an integer is in a constant set.
#include "engine/encodings/gates.h"
#include "lower/call.h"

// For few values: each of them decides the constraint, and each verdict needs one of its values.
static void post_in_by_value(Engine *e, const Call *call, View x, Ranges set) {
    encode(e, x);
    u32 size = (u32)domain_size(e, x);
    Lit *values = SCRATCH(e, Lit, size);
    u32 inside = 0;
    u32 outside = 0;
    EACH_VALUE (value, e, x)
        values[find_range(set, value) != NONE ? inside++ : size - ++outside] =
            eq_literal(e, x, value);
    if (inside > 1)
        post_any(e, call, values + size - outside, outside, true);
    if (inside <= 1 || outside > 1)
        post_any(e, call, values, inside, false);
}

void lower_member(Engine *e, const Call *call) {
    Operand x = arg_operand(e, call, 0);
    Ranges set = arg_set(call, 1);
    if (is_unconditional(call->constraint)) {
        restrict_operand(e, x, set);
    } else if (operand_is_fixed(e, x)) {
        post_as_literal(e, call, find_range(set, operand_lb(e, x)) == NONE ? LIT_FALSE : LIT_TRUE);
    } else if (set.count > 1 && !is_literal(x) && is_encodable(e, x.view)) {
        post_in_by_value(e, call, x.view, set);
    } else {
        Lit *ranges = SCRATCH(e, Lit, set.count);
        for (u32 i = 0; i < set.count; i++)
            ranges[i] = range_literal(e, x, set.ranges[i]);
        post_any(e, call, ranges, set.count, false);
    }
}
