// Holds rows, cuts and certificates against the debug solution.
#include "engine/core/debug_solution.h"
#include "engine/relaxation/relaxation.h"

static i64 debug_column_value(const Engine *e, LpColumn column) {
    if (column.kind != COLUMN_CONJUNCTION)
        return debug_value(e, column_operand(column));
    i64 all = 1;
    for (const Lit *literal = e->relaxation->conjunctions.items + column.subject; *literal != NONE;
         literal++) {
        i64 value = debug_value(e, literal_operand(*literal));
        if (value == 0)
            return 0;
        all = value == NO_DEBUG_VALUE ? value : all;
    }
    return all;
}

void check_debug_combination(Engine *e, bool is_equation, const char *what) {
    const Combination *sum = &e->relaxation->combination;
    i128 total = 0;
    VEC_EACH (index, sum->support) {
        LpColumn column = e->relaxation->columns.items[*index];
        i64 value = debug_column_value(e, column);
        if (value == NO_DEBUG_VALUE)
            return;
        total += sum->coefficients.items[*index] * ((i128)value - column.origin);
    }
    if (total > sum->limit || (is_equation && total < sum->limit))
        blame_debug_step(e, what, NULL);
}
