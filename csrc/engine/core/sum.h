// Linear expressions in exact arithmetic.
#ifndef ENGINE_CORE_SUM_H
#define ENGINE_CORE_SUM_H

#include "engine/core/operand.h"

typedef struct {
    i128 coefficient;
    u32 subject; // Lit or Var
    bool is_literal;
} Summand;

// In scratch memory.
struct Sum {
    Summand *items;
    u32 count, capacity;
    i128 constant;
};

Sum new_sum(Engine *e, u32 capacity);
Sum copy_sum(Engine *e, Sum sum);
void sum_add(Engine *e, Sum *sum, i128 coefficient, Operand x);

static inline void sum_add_view(Engine *e, Sum *sum, i128 coefficient, View x) {
    sum_add(e, sum, coefficient, view_operand(x));
}

static inline void sum_add_literal(Engine *e, Sum *sum, i128 coefficient, Lit literal) {
    sum_add(e, sum, coefficient, literal_operand(literal));
}

// Afterwards the subjects are unfixed and distinct, and the coefficients positive.
void normalize_sum(Engine *e, Sum *sum);
// As they stay once normalised, even if subjects become fixed.
bool has_positive_coefficients(Sum sum);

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

#endif
