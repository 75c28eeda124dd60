// A function of one variable as clauses: each case implies its result, and each result needs a
// case.
#include "post/function.h"

#include <stdlib.h>

#include "post/gates.h"

static int by_result(const void *a, const void *b) {
    const Case *left = a;
    const Case *right = b;
    if (left->result != right->result)
        return left->result < right->result ? -1 : 1;
    return (left->when > right->when) - (left->when < right->when);
}

void post_cases(Engine *e, Operand result, Case *cases, u32 count) {
    qsort(cases, count, sizeof(Case), by_result);
    Range *values = SCRATCH(e, Range, count);
    u32 distinct = 0;
    for (u32 i = 0; i < count; i++)
        if (i == 0 || cases[i].result != cases[i - 1].result)
            values[distinct++] = (Range){cases[i].result, cases[i].result};
    restrict_operand(e, result, (Ranges){values, distinct});
    if (!is_literal(result))
        encode(e, result.view);
    Lit *supports = SCRATCH(e, Lit, count);
    for (u32 i = 0; i < count;) {
        i64 value = cases[i].result;
        Lit equals = operand_eq_literal(e, result, value);
        u32 size = 0;
        for (; i < count && cases[i].result == value; i++) {
            supports[size++] = cases[i].when;
            ADD_CLAUSE(e, negate(cases[i].when), equals);
        }
        add_conditional_clause(e, equals, supports, size);
    }
}
