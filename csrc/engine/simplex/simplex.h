// A dual simplex in floating point. Nothing is concluded from it but through certificate.c.
//
// Its variables are the columns, and after them the rows' activities; all have two bounds. Only the
// kernel of the basis is inverted: the basic columns against the rows that are at a bound. So a row
// that is slack costs next to nothing.
#ifndef ENGINE_SIMPLEX_SIMPLEX_H
#define ENGINE_SIMPLEX_SIMPLEX_H

#include "engine/core/state.h"

typedef struct {
    double coefficient;
    u32 variable;
} Cell;

// Dense values, and where they may not be zero.
typedef struct {
    double *values;
    u32 *support;
    bool *is_listed;
    u32 count;
} Sparse;

// Where a variable's reduced cost would change its sign, and how steeply.
typedef struct {
    double ratio, pull;
    u32 variable;
} Breakpoint;

typedef struct {
    u32 column_count, row_count;
    // Per variable: a column's rows, or a row's columns.
    u32 *starts;
    Cell *cells;
    double *lower, *upper, *value;
    double *cost;    // as given
    double *reduced; // cost; of a row, its multiplier
    double *weight;  // Devex
    bool *at_upper;
    u32 *slot; // in the kernel, or NONE

    // inverse[b * stride + r]: how basic column b moves with tight row r.
    double *inverse;
    u32 *basic, *tight;
    u32 size, capacity, stride;
    u32 pivots; // since the basis was last reset

    u32 leaving;     // the variable of the last iteration
    double sense;    // 1 if it lay below its bounds, -1 if above
    double *leaning; // how it moves with each tight row
    Sparse pivot_row, direction, suspects;
    double *residual; // per slot
    u32 *disturbed;   // the slots where that is not zero
    Breakpoint *breakpoints;
} Simplex;

typedef enum { LP_OPTIMAL, LP_INFEASIBLE, LP_UNFINISHED, LP_KERNEL_FULL } LpStatus;

// For one whose counts, cells, bounds and costs are set.
void prepare_simplex(Engine *e, Simplex *lp);
void set_column_bounds(Simplex *lp, u32 column, double lower, double upper);
// Also ends, as optimal, once the cost of the column `watched` exceeds `cutoff`.
LpStatus solve_simplex(Engine *e, Simplex *lp, u32 watched, double cutoff, u64 last_tick);

#endif
