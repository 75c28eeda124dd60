// A sparse dual simplex for bounded variables, in floating point (Koberstein, 2005).
//
// It minimises c x subject to lower <= A x <= upper and bounds on x. Its variables are the columns
// x and, after them, one logical variable per row, which equals the row's activity. Every variable
// has two finite bounds. So any basis becomes dual feasible by moving variables to their other
// bound, there is no first phase, and any solve starts from where the last one ended.
#ifndef ENGINE_SIMPLEX_SIMPLEX_H
#define ENGINE_SIMPLEX_SIMPLEX_H

#include "engine/simplex/factor.h"

typedef struct {
    double lower, upper, cost;
    bool starts_at_upper; // if it has no cost
} SimplexColumn;

// All of it is scaled.
typedef struct {
    double value, lower, upper;
    double cost;    // perturbed and shifted
    double reduced; // cost
    double weight;  // of a basic one: the squared norm of its row of the basis's inverse
    double scale;   // its value times this is the caller's
    u32 position;   // in the basis, or NONE
    bool at_upper;
    bool is_listed; // among the infeasible
    bool prefers_upper;
} SimplexVariable;

// The dual step at which a variable's reduced cost changes its sign.
typedef struct {
    double ratio, magnitude; // of its entry in the pivot row
    u32 variable;
} Breakpoint;

typedef struct {
    Owner *owner;
    u32 column_count, row_count;
    SparseMatrix rows, columns;
    VEC(SimplexVariable) variables;
    NonzeroVec costs; // as given, but scaled
    double cost_scale, perturbation;

    IndexVec basic; // per position
    Factor factor;
    bool is_stale;               // the factors, and all that follows from them
    u64 rebuild_work, overhead;  // of the last rebuild, and what its updates have cost since
    IndexVec infeasible;         // basic variables: all that violate a bound, and some that did
    u32 cursor;                  // where pricing goes on in that list
    SparseVector displacement;   // by row: how nonbasic variables have moved, unknown to the basic
    SparseVector inverse_row;    // by row: that of the leaving variable, in the basis's inverse
    SparseVector pivot_row;      // by variable
    SparseVector pivot_column;   // by position
    SparseVector weight_changes; // by position
    VEC(Breakpoint) breakpoints;

    SparseVector multipliers; // by row, in the caller's scale
    u64 work, iterations;
} Simplex;

typedef enum {
    SIMPLEX_OPTIMAL,
    SIMPLEX_INFEASIBLE,
    SIMPLEX_CUT_OFF,
    SIMPLEX_UNFINISHED
} SimplexStatus;

typedef struct {
    u64 ticks;
    double cutoff; // it ends once the optimum is known to be greater
    double gap;    // by how much perturbed costs may leave the dual values short of the optimum
} SimplexLimits;

// program.c
// Starts without rows. The columns are scaled to suit `likely_rows`.
void start_simplex(Simplex *lp, Context *context, const SimplexColumn *columns, u32 count,
                   const SparseMatrix *likely_rows);
void free_simplex(Simplex *lp);
// Also of a row, by its logical variable.
void set_column_bounds(Simplex *lp, u32 column, double lower, double upper);
void add_simplex_row(Simplex *lp, const Nonzero *nonzeros, u32 count, double lower, double upper);
// Only rows whose logical variable is basic can go. The others keep their order.
void delete_simplex_rows(Simplex *lp, const bool *is_deleted);

// dual.c
SimplexStatus solve_simplex(Simplex *lp, SimplexLimits limits);
// The ticks spent since the last call.
u64 take_simplex_ticks(Simplex *lp);
// About what a change of rows adds to the next solve.
u64 rebuild_ticks(const Simplex *lp);

// multipliers.c: after a solve, and before rows are added or deleted. Each gives multipliers y for
// the rows, which last until the next call. A positive one stands for the row's lower bound.
// The dual values: c - y A are the reduced costs.
const SparseVector *dual_values(Simplex *lp);
// After SIMPLEX_INFEASIBLE: no x within its bounds lets y A x reach what the rows' bounds demand.
const SparseVector *farkas_ray(Simplex *lp);
// For a basic column: y A is 1 there, and 0 at the other basic columns.
const SparseVector *tableau_multipliers(Simplex *lp, u32 column);
double simplex_objective(const Simplex *lp);

static inline double simplex_value(const Simplex *lp, u32 variable) {
    return lp->variables.items[variable].value * lp->variables.items[variable].scale;
}

static inline bool is_basic(const Simplex *lp, u32 variable) {
    return lp->variables.items[variable].position != NONE;
}

static inline u32 logical_of(const Simplex *lp, u32 row) {
    return lp->column_count + row;
}

#endif
