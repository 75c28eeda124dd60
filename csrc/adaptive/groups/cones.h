// The definitions below a constraint, and the variables at which they are best cut off.
#ifndef ADAPTIVE_GROUPS_CONES_H
#define ADAPTIVE_GROUPS_CONES_H

#include "adaptive/groups/formula.h"

enum { MAX_NODES = 32, MAX_SUMMANDS = 12 };

// A constraint read as: the function of the inputs, plus the rest, compared with the bound. A
// function's own constraint reads: the function, minus its result, equals 0.
typedef struct {
    Term inputs[INPUT_COUNT]; // roots; the second may be NONE
    WeightedTerm within[MAX_SUMMANDS], rest[MAX_SUMMANDS];
    u32 within_count, rest_count;
    Term inner[MAX_NODES]; // the defined roots between the inputs and the constraint
    u32 inner_count;
} Cut;

// Whether a formula can say what this definition does.
bool is_arithmetic(const Model *m, const Constraint *c);
// False unless some part of the constraint depends on at most two variables, is not linear, and
// reads something twice. Adds its work to `ticks`.
bool find_cut(const Model *m, const Constraint *c, Cut *cut, u64 *ticks);

#endif
