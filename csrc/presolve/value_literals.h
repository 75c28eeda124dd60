// Literals that say which value an integer has.
#ifndef PRESOLVE_VALUE_LITERALS_H
#define PRESOLVE_VALUE_LITERALS_H

#include <stdlib.h>

#include "presolve/presolver.h"

// literal -> integer = value, and the reverse if `is_exact`.
typedef struct {
    i64 value;
    Term integer;
    Literal literal;
    u32 constraint; // that says so
    bool is_exact;
} ValueLiteral;

// False if the constraint is no such implication.
static inline bool read_value_literal(const Model *m, u32 index, ValueLiteral *found) {
    const Constraint *c = constraint_at(m, index);
    if (c->kind != KIND_LINEAR || c->count != 1 || c->comparison != EQUAL || is_unconditional(c) ||
        weighted_terms_of(m, c)->weight != 1 || !is_tame(m, c))
        return false;
    *found = (ValueLiteral){c->bound, weighted_terms_of(m, c)->term, c->enforcement, index,
                            c->is_reified};
    return true;
}

static inline int by_value(const void *a, const void *b) {
    const ValueLiteral *left = a, *right = b;
    return (left->value > right->value) - (left->value < right->value);
}

// Sorts them by value.
static inline bool have_distinct_values(Model *m, ValueLiteral *items, u32 count) {
    qsort(items, count, sizeof *items, by_value);
    m->ticks += 10 * (u64)count;
    for (u32 i = 1; i < count; i++)
        if (items[i - 1].value == items[i].value)
            return false;
    return true;
}

#endif
