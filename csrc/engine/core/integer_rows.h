// Linear inequalities over integer unknowns, in exact arithmetic. Each knows the rows that it was
// derived from. They live in scratch memory.
#ifndef ENGINE_CORE_INTEGER_ROWS_H
#define ENGINE_CORE_INTEGER_ROWS_H

#include "engine/core/state.h"

typedef struct {
    i64 coefficient;
    u32 column;
} Monomial;

// The same before it is known to fit.
typedef struct {
    i128 coefficient;
    u32 column;
} WideMonomial;

// terms + constant <= 0. The columns rise, and the coefficients have no common divisor.
typedef struct IntegerRow IntegerRow;
struct IntegerRow {
    i128 constant;
    IntegerRow *parents[2];
    u64 hash;               // of the terms; the same for their negation
    u64 ancestors, columns; // bit sets: the rows that were added up in it, and their columns
    u32 premise;            // for a row without parents
    u32 count;
    bool is_traced;
    Monomial terms[];
};

// From terms with rising columns, of which some may be zero. Divides by their common divisor and
// rounds the constant. Null if a number is too large, as for all of these.
IntegerRow *new_integer_row(Engine *e, const WideMonomial *terms, u32 count, i128 constant);
// A copy, whose parent is the row.
IntegerRow *derive_row(Engine *e, IntegerRow *row);
// The sum of positive multiples of the two in which the column cancels.
IntegerRow *cancel_column(Engine *e, IntegerRow *a, IntegerRow *b, u32 column);
// The row after the change of unknowns x[column] := x[column] + shift, for a shift without
// x[column].
IntegerRow *shift_column(Engine *e, IntegerRow *row, u32 column, const Monomial *shift, u32 count);

static inline i64 coefficient_in(const IntegerRow *row, u32 column) {
    for (u32 i = 0; i < row->count && row->terms[i].column <= column; i++)
        if (row->terms[i].column == column)
            return row->terms[i].coefficient;
    return 0;
}

// Whether their terms are the same or opposite. Both have some.
static inline bool are_parallel(const IntegerRow *a, const IntegerRow *b) {
    if (a->hash != b->hash || a->count != b->count)
        return false;
    i64 sign = (a->terms[0].coefficient < 0) == (b->terms[0].coefficient < 0) ? 1 : -1;
    for (u32 i = 0; i < a->count; i++)
        if (a->terms[i].column != b->terms[i].column ||
            a->terms[i].coefficient != sign * b->terms[i].coefficient)
            return false;
    return true;
}

// *total += a * b, unless that leaves too little headroom for adding two such numbers.
static inline bool add_checked_product(i128 *total, i128 a, i128 b) {
    const i128 limit = (i128)1 << 125;
    i128 product;
    return !__builtin_mul_overflow(a, b, &product) &&
           !__builtin_add_overflow(*total, product, total) && -limit < *total && *total < limit;
}

#endif
