#include "lower/tabulate.h"

#include "engine/encodings/table.h"

enum { MAX_ROWS = 1 << 14 };

// Saturated, and INT64_MAX where it is undefined.
static i64 evaluate(Kind kind, i64 x, i64 y) {
    switch (kind) {
    case KIND_ABSOLUTE:
        return saturate(abs128(x));
    case KIND_PRODUCT:
        return saturate((i128)x * y);
    case KIND_QUOTIENT:
        return y ? x / y : INT64_MAX;
    case KIND_REMAINDER:
        return y ? x % y : INT64_MAX;
    case KIND_POWER:
        return x || y >= 0 ? saturated_power(x, y) : INT64_MAX;
    default:
        return kind == KIND_MAXIMUM ? max64(x, y) : min64(x, y);
    }
}

void tabulate_on_request(Engine *e, const Call *call) {
    u32 result = call->kind == KIND_ABSOLUTE ? 1 : 2, count = 0;
    if (call->strength != STRENGTH_DOMAIN ||
        (call->constraint->count - 1) * arg_length(call, 0) != result)
        return;
    Operand xs[3] = {0};
    EACH_BODY_TERM (term, call->model, call->constraint) {
        Operand x = xs[count++] = term_operand(e, term);
        if (!is_literal(x) && !is_narrow(e, x.view))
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
            i64 value = evaluate(call->kind, a, b);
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
