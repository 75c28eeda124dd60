// An integer as the constraints that work value by value see it.
#ifndef ENGINE_PROPAGATORS_COLUMN_H
#define ENGINE_PROPAGATORS_COLUMN_H

#include "engine/core/operand.h"
#include "engine/core/propagator.h"

// A literal for each of the values that matter. In a solution, exactly one of them is true.
typedef struct {
    Operand operand;
    const Lit *literals;
    u32 count;
} Column;

static inline void subscribe_values(Engine *e, Propagator *self, Operand x, i64 wake) {
    if (is_literal(x)) {
        subscribe_literal(e, self, x.literal, wake);
        subscribe_literal(e, self, negate(x.literal), wake);
    } else {
        subscribe_domain(e, self, x.view, wake);
    }
}

static inline const Lit *lasting_literals(Engine *e, Column column) {
    return memcpy(ALLOCATE(e, Lit, column.count), column.literals, column.count * sizeof(Lit));
}

static inline bool was_false(const Engine *e, Lit literal, u32 position) {
    return was_true(e, negate(literal), position);
}

// The index of the literal that was true before `position`, or NONE.
static inline u32 find_true(const Engine *e, const Lit *literals, u32 count, u32 position) {
    for (u32 i = 0; i < count; i++)
        if (was_true(e, literals[i], position))
            return i;
    return NONE;
}

#endif
