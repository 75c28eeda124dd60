// A function of one variable as clauses: each case implies its result, and each result needs a
// case.
#include "engine/encodings/function.h"

#include <stdlib.h>

#include "engine/encodings/gates.h"
#include "engine/relaxation/rows.h"

static int by_result(const void *a, const void *b) {
    const Case *left = a;
    const Case *right = b;
    if (left->result != right->result)
        return left->result < right->result ? -1 : 1;
    return (left->when > right->when) - (left->when < right->when);
}

Ranges distinct_values(Engine *e, i64 *values, u32 count) {
    u32 distinct = sort_distinct(values, count);
    Range *ranges = SCRATCH(e, Range, distinct);
    for (u32 i = 0; i < distinct; i++)
        ranges[i] = (Range){values[i], values[i]};
    return (Ranges){ranges, distinct};
}

Lit *value_literals(Engine *e, Operand x, Ranges values) {
    restrict_operand(e, x, values);
    if (!is_literal(x))
        encode(e, x.view);
    assert(values.count > 0);
    Lit *literals = SCRATCH(e, Lit, values.count);
    for (u32 i = 0; i < values.count; i++)
        literals[i] = operand_eq_literal(e, x, values.ranges[i].low);
    return literals;
}

void post_cases(Engine *e, Operand result, Case *cases, u32 count) {
    qsort(cases, count, sizeof(Case), by_result);
    Range *values = SCRATCH(e, Range, count);
    u32 distinct = 0;
    for (u32 i = 0; i < count; i++)
        if (i == 0 || cases[i].result != cases[i - 1].result)
            values[distinct++] = (Range){cases[i].result, cases[i].result};
    const Lit *results = value_literals(e, result, (Ranges){values, distinct});
    Lit *supports = SCRATCH(e, Lit, count);
    Lit *tuples = keep_tuples(e, 2, count);
    for (u32 i = 0; i < count;) {
        i64 value = cases[i].result;
        Lit equals = *results++;
        u32 size = 0;
        for (; i < count && cases[i].result == value; i++) {
            supports[size++] = cases[i].when;
            ADD_CLAUSE(e, negate(cases[i].when), equals);
            if (tuples) {
                *tuples++ = cases[i].when;
                *tuples++ = equals;
            }
        }
        add_conditional_clause(e, equals, supports, size);
    }
}
