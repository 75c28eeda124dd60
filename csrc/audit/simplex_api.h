// For tests and benchmarks: the simplex by itself, and the rows of an engine's relaxation.
#ifndef AUDIT_SIMPLEX_API_H
#define AUDIT_SIMPLEX_API_H

#include "engine/api.h"

// Row i has the entries from starts[i] up to starts[i + 1]. All bounds are finite.
typedef struct {
    uint32_t column_count, row_count;
    double *costs, *column_lower, *column_upper, *row_lower, *row_upper;
    uint32_t *starts, *columns;
    double *coefficients;
} LinearProgram;

typedef struct {
    int status; // optimal, infeasible, cut off or unfinished, from 0 on
    double objective;
    uint64_t iterations, ticks;
    // To be filled: per column, and per row the dual values or the Farkas ray.
    double *values, *multipliers;
    bool *is_slack; // per row: whether it may be deleted
} LinearSolution;

typedef struct LoneSimplex LoneSimplex;

LoneSimplex *lone_simplex_new(void);
void lone_simplex_free(LoneSimplex *lone);
// The first call takes the columns too. Later ones read only their bounds.
Outcome lone_simplex_add(LoneSimplex *lone, const LinearProgram *program);
Outcome lone_simplex_delete(LoneSimplex *lone, const bool *rows);
Outcome lone_simplex_solve(LoneSimplex *lone, uint64_t ticks, LinearSolution *solution);
// False unless the column is basic.
bool lone_simplex_tableau(LoneSimplex *lone, uint32_t column, double *multipliers);

// The relaxation's whole pool, with the columns' first bounds. Without arrays, it only sets the
// counts. Returns the number of entries.
uint32_t engine_export_relaxation(const Engine *e, LinearProgram *program);

#endif
