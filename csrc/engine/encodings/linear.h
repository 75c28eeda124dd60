// Linear constraints, each in the cheapest form that it allows.
#ifndef ENGINE_ENCODINGS_LINEAR_H
#define ENGINE_ENCODINGS_LINEAR_H

#include "engine/core/sum.h"
#include "engine/encodings/encoding.h"

// enabled -> sum <= 0, = 0, != 0. They leave the sum as it is.
void post_sum_le(Engine *e, Sum sum, Lit enabled);
void post_sum_eq(Engine *e, Sum sum, Lit enabled);
void post_sum_ne(Engine *e, Sum sum, Lit enabled);
// For a normalised sum: the literal that says the same, or NONE if it takes more than one.
Lit sum_le_literal(Engine *e, Sum sum);
Lit sum_eq_literal(Engine *e, Sum sum);

// enabled -> x + gap <= y
void post_gap(Engine *e, Operand x, i64 gap, Operand y, Lit enabled);

static inline void post_precedence(Engine *e, View x, i64 gap, View y, Lit enabled) {
    post_gap(e, view_operand(x), gap, view_operand(y), enabled);
}

// enabled -> x = y
void post_equal(Engine *e, Operand x, Operand y, Lit enabled);

#endif
