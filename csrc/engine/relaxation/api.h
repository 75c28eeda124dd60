// The linear relaxation, as Python sees it. Once it is built, slices use it with BRANCH_RELAXATION
// and BRANCH_DIVE, and nodes with CONSISTENCY_LP.
#ifndef ENGINE_RELAXATION_API_H
#define ENGINE_RELAXATION_API_H

#include "engine/core/api.h"

// The general families of cuts, as bits.
enum { CUTS_GOMORY = 1, CUTS_MIR = 2, CUTS_COVER = 4, CUTS_CLIQUE = 8, CUTS_ZERO_HALF = 16 };

typedef struct {
    // If the rows have yet to be collected:
    uint32_t most_entries; // the rest is left out
    bool with_clauses;
    // Otherwise too:
    uint32_t cuts; // one round of these comes first, if the root is solved
    uint64_t ticks;
} RootWork;

typedef enum {
    RELAXED_UNFINISHED,
    RELAXED_OPTIMALLY, // and no row of the pool is violated
    RELAXED_IN_VAIN    // the model gives no rows
} Relaxed;

typedef struct {
    Relaxed status;
    double bound;         // an estimate, on the objective as it is minimised; -inf without one
    uint32_t fractional;  // columns
    bool has_sought_cuts; // not if new bounds had outdated the solution
} RootReport;

// Python reads the names from this declaration.
typedef struct {
    uint64_t columns, rows, active_rows; // at present
    uint64_t cuts, solves, iterations, conflicts, ticks;
} RelaxationCounts;

// Frees the relaxation. The next engine_relax builds it anew.
void engine_drop_relaxation(Engine *e);
// Null before the first engine_relax.
const RelaxationCounts *engine_relaxation_counts(const Engine *e);
// How far the last solution of the relaxation is from giving each term the value beside it: from 0
// to 1, or -1 if it says nothing of the term.
void engine_relaxed_distances(const Engine *e, const int32_t *terms, const int64_t *values,
                              uint32_t count, double *distances);

#endif
