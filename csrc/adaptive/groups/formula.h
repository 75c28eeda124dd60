// A function of two integers as straight-line code, which is cheap to compare and to evaluate.
#ifndef ADAPTIVE_GROUPS_FORMULA_H
#define ADAPTIVE_GROUPS_FORMULA_H

#include "model/constraints.h"

enum { INPUT_COUNT = 2, MAX_OPERATIONS = 64 };

// All of a formula's numbers lie within it, so some dozens of them add up safely.
#define FORMULA_LIMIT ((i64)1 << 56)

// scale * slot + offset. The inputs have the first slots, and each operation the next.
typedef struct {
    i64 scale, offset;
    u32 slot;
} Affine;

typedef enum { OP_ADD, OP_MULTIPLY, OP_DIVIDE, OP_REMAINDER, OP_MAXIMUM, OP_LOOK_UP } Operator;

typedef struct {
    Operator op;
    Affine left, right;
    TermArray items; // to look up in: constants, counted from 1. Both sides are the index.
} Operation;

typedef struct {
    Operation *operations;
    u32 count;
    Affine result;
} Formula;

u64 hash_formula(const Formula *formula);
bool same_formula(const Formula *a, const Formula *b);
// A range that holds its values in the box. False if some number could pass FORMULA_LIMIT.
bool bound_formula(const Model *m, const Formula *formula, const Range *box, Range *result);

#define UNDEFINED INT64_MAX

// Its values, or UNDEFINED, for one first input and a range of second ones. They must lie in a box
// that bound_formula accepts. `slots` is room for a row per slot.
void evaluate_row(const Model *m, const Formula *formula, i64 first, Range seconds, i64 *slots,
                  i64 *row);

static inline u32 width_of(Range range) {
    return (u32)(range.high - range.low + 1);
}

#endif
