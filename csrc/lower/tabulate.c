#include "lower/tabulate.h"

#include "engine/encodings/table.h"
#include "engine/propagators/times.h"

enum { MAX_ROWS = 1 << 14 };

i64 evaluate_arithmetic(Arithmetic operation, i64 x, i64 y) {
    switch (operation) {
    case ABSOLUTE:
        return saturate(abs128(x));
    case PRODUCT:
        return saturate((i128)x * y);
    case QUOTIENT:
        return y ? x / y : INT64_MAX;
    case REMAINDER:
        return y ? x % y : INT64_MAX;
    case POWER_OF:
        return x || y >= 0 ? saturated_power(x, y) : INT64_MAX;
    case GREATEST:
        return max64(x, y);
    default:
        return min64(x, y);
    }
}

void tabulate_on_request(Engine *e, const Call *call) {
    if (call->strength != STRENGTH_DOMAIN)
        return;
    u32 result = call->variant == ABSOLUTE ? 1 : 2;
    Operand xs[3];
    for (u32 i = 0; i <= result; i++) {
        xs[i] = arg_operand(e, call, i);
        if (!is_literal(xs[i]) && !is_narrow(e, xs[i].view))
            return;
    }
    settle(e);
    Operand x = xs[0];
    Operand y = result == 2 ? xs[1] : view_operand(constant_view(0));
    i128 most = (i128)operand_size(e, x) * operand_size(e, y);
    if (most > MAX_ROWS)
        return;
    Table table = {xs, result + 1, 0, SCRATCH(e, i64, (size_t)most * (result + 1))};
    for (i64 a = operand_lb(e, x); a != INT64_MAX; a = operand_next_value(e, x, a + 1)) {
        for (i64 b = operand_lb(e, y); b != INT64_MAX; b = operand_next_value(e, y, b + 1)) {
            i64 value = evaluate_arithmetic((Arithmetic)call->variant, a, b);
            if (!operand_contains(e, xs[result], value))
                continue;
            i64 *row = table.cells + (size_t)table.rows++ * table.arity;
            row[0] = a;
            row[1] = b;
            row[result] = value;
        }
    }
    post_table(e, table, true);
}
