// Continuous variables. The engine never branches on them: they are columns of a linear program,
// which one propagator solves. The integers that share rows with them are its *links*.
#ifndef ENGINE_CONTINUOUS_API_H
#define ENGINE_CONTINUOUS_API_H

#include "engine/core/api.h"

// Row i is lower <= its entries <= upper, with the entries from starts[i] up to starts[i + 1].
typedef struct {
    uint32_t count;
    const uint32_t *starts, *columns;
    const double *coefficients, *lower, *upper; // a side may be infinite
    // Per row: 0 if it always holds; k + 1 or -k - 1 if it does when link k is 1, or is 0.
    const int32_t *conditions;
    const uint8_t *is_strict; // on its upper side
} MixedRows;

// To be minimised. The links are its first columns, then come other integers, then the continuous.
typedef struct {
    uint32_t link_count, integer_count, column_count;
    const int32_t *terms; // per integer
    const double *steps;  // per integer: its column is the integer times this power of two
    const double *lower, *upper, *costs;
    double box;             // a distance from zero within which solutions are expected
    MixedRows rows;         // the constraints on continuous columns
    MixedRows relaxed_rows; // what any solution satisfies, for use while links are open
    // The objective's term, or -1. That times `objective_step` is at least the cost; the step is
    // negative if it is maximised. Only if `defines_objective` does nothing else say so.
    int32_t objective;
    double objective_step;
    bool defines_objective;
} MixedProgram;

typedef enum {
    SETTLED_OPTIMAL,    // there is a point, whose cost is within the tolerance of the bound
    SETTLED_UNBOUNDED,  // there is a point, and a ray along which the cost falls
    SETTLED_FEASIBLE,   // there is a point, but its bound is a guess
    SETTLED_INFEASIBLE, // this is proved
    SETTLED_UNKNOWN     // the arithmetic is too coarse to tell
} Settled;

typedef struct {
    Settled status;
    double bound; // on the cost
} Settlement;

// `values` has a place per column, and holds those of the links. This fills in the continuous ones,
// just as the propagator found them when it let these links pass.
Outcome settle_program(const MixedProgram *program, double *values, Settlement *settlement);

// Before engine_prepare. The program must outlive the engine.
Outcome engine_add_program(Engine *e, const MixedProgram *program);
// Whether a solution may have been lost, as some values of the links could not be settled.
bool engine_has_guessed(const Engine *e);

#endif
