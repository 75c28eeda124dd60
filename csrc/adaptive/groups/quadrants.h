// What is learned of a function: for each point of a box, its least value in each quadrant from
// there. That is an indexical as a table, which bounds the function by one bound of each input.
//
// For a function that is convex or monotone, the greatest of the four is the least value in a
// smaller box, or close to it.
#ifndef ADAPTIVE_GROUPS_QUADRANTS_H
#define ADAPTIVE_GROUPS_QUADRANTS_H

#include "adaptive/groups/formula.h"
#include "engine/core/state.h"

// Its *sides* are the inputs, or their negations. The entries never fall as a side rises.
typedef struct {
    bool is_negated[INPUT_COUNT];
    Range sides[INPUT_COUNT];
    const u32 *entries;
    i64 base;
    u32 shift; // a function with too wide a range loses its low bits
} Quadrant;

// Without those that say no more than another.
typedef struct {
    Quadrant items[1 << INPUT_COUNT];
    u32 count;
} Quadrants;

// Where the sides are at least these, the function is undefined or at least the result.
static inline i64 least_from(const Quadrant *q, i64 first, i64 second) {
    assert(q->sides[0].low <= first && first <= q->sides[0].high);
    assert(q->sides[1].low <= second && second <= q->sides[1].high);
    i64 cell = (first - q->sides[0].low) * width_of(q->sides[1]) + (second - q->sides[1].low);
    return q->base + ((i64)q->entries[cell] << q->shift);
}

// The function at every point of a box, row by row, in scratch memory.
typedef struct {
    Range box[INPUT_COUNT];
    i64 *values;
    Range range; // of those that are defined
} Grid;

// The box must be one that bound_formula accepts.
Grid evaluate_grid(Engine *e, const Model *m, const Formula *formula, const Range *box);
// Of the function times `sign`.
Quadrants learn_quadrants(Engine *e, const Grid *grid, i64 sign);
// About what those two take.
u64 learning_ticks(const Formula *formula, u64 cells);

#endif
