#include "engine/core/operand.h"

#include "engine/core/clause.h"

void restrict_operand(Engine *e, Operand x, Ranges values) {
    assert(e->level == 0);
    if (is_literal(x) || is_fixed(e, x.view)) {
        Lit upper = is_literal(x) ? x.literal : LIT_TRUE;
        if (find_range(values, operand_lb(e, x)) == NONE)
            add_fact(e, operand_is_fixed(e, x) ? LIT_FALSE : upper);
        if (find_range(values, operand_ub(e, x)) == NONE)
            add_fact(e, operand_is_fixed(e, x) ? LIT_FALSE : negate(upper));
        return;
    }
    Range *inner = SCRATCH(e, Range, values.count);
    u32 count = 0;
    for (u32 i = 0; i < values.count; i++) {
        Range range = {var_bound(x.view, max64(values.ranges[i].low, -INT64_MAX)),
                       -var_bound(minus(x.view), saturate(-(i128)values.ranges[i].high))};
        if (range.low <= range.high)
            inner[count++] = range;
    }
    var_restrict(e, x.view.var, inner, count);
}
