// Linear expressions in exact arithmetic, and the constraints on them.
#ifndef POST_SUM_H
#define POST_SUM_H

#include "post/call.h"

typedef struct {
    i128 coefficient;
    u32 subject; // Lit or Var
    bool is_literal;
} Summand;

// In scratch memory.
typedef struct {
    Summand *items;
    u32 count, capacity;
    i128 constant;
} Sum;

Sum new_sum(Engine *e, u32 capacity);
Sum copy_sum(Engine *e, Sum sum);
void sum_add(Engine *e, Sum *sum, i128 coefficient, Operand x);

static inline void sum_add_view(Engine *e, Sum *sum, i128 coefficient, View x) {
    sum_add(e, sum, coefficient, view_operand(x));
}

static inline void sum_add_literal(Engine *e, Sum *sum, i128 coefficient, Lit literal) {
    sum_add(e, sum, coefficient, literal_operand(literal));
}

// For a call with the arguments (weights, terms, total): sum(weights * terms) - total.
Sum weighted_sum(Engine *e, const Call *call);

// Afterwards the subjects are unfixed and distinct, and the coefficients positive.
void normalize_sum(Engine *e, Sum *sum);
// These take and give normalised sums.
Sum negated_sum(Engine *e, Sum sum);
// Divides by the coefficients' common divisor, rounding the constant up; false if that was inexact.
bool divide_sum(Sum *sum);
// Bounds that lean on an open one are only estimates.
typedef struct {
    i128 least, greatest;
    bool least_is_open, greatest_is_open;
} SumBounds;
SumBounds sum_bounds(const Engine *e, Sum sum);

static inline Operand summand_operand(Summand summand) {
    return summand.is_literal ? literal_operand(summand.subject)
                              : view_operand(view_of_var(summand.subject));
}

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
