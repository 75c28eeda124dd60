// The steps of the dual simplex, as its files offer them to each other.
#ifndef ENGINE_SIMPLEX_STEPS_H
#define ENGINE_SIMPLEX_STEPS_H

#include "engine/simplex/simplex.h"

static const double PRIMAL_TOLERANCE = 1e-7, DUAL_TOLERANCE = 1e-7;

static inline SimplexVariable *variable_at(const Simplex *lp, u32 position) {
    return &lp->variables.items[lp->basic.items[position]];
}

// Positive above the upper bound, negative below the lower, and 0 within the tolerance.
static inline double violation(const SimplexVariable *x) {
    return x->value > x->upper + PRIMAL_TOLERANCE   ? x->value - x->upper
           : x->value < x->lower - PRIMAL_TOLERANCE ? x->value - x->lower
                                                    : 0;
}

// Of a nonbasic variable: negative if it would gain by leaving its bound.
static inline double dual_slack(const SimplexVariable *x, double reduced) {
    return x->at_upper ? -reduced : reduced;
}

static inline void list_if_infeasible(Simplex *lp, u32 variable) {
    SimplexVariable *x = &lp->variables.items[variable];
    if (!x->is_listed && violation(x) != 0) {
        x->is_listed = true;
        lp->infeasible.items[lp->infeasible.size++] = variable;
    }
}

static inline u64 total_work(const Simplex *lp) {
    return lp->work + lp->factor.work;
}

// scaling.c
void scale_columns(Simplex *lp, const SparseMatrix *rows);
double nearest_power_of_two(double value);

// basis.c
// Factorises the basis, and works out all values and reduced costs anew.
void rebuild_basis(Simplex *lp);
void perturb_costs(Simplex *lp, double perturbation);
void add_column_to(Simplex *lp, SparseVector *vector, u32 variable, double multiple);
// Puts a nonbasic variable on the bound that `at_upper` names. The basic ones follow it later.
void move_to_bound(Simplex *lp, u32 variable);
void apply_displacement(Simplex *lp);
// Subtracts a multiple of a vector, by position, from the basic variables.
void move_basic_variables(Simplex *lp, const SparseVector *direction, double step);
// Sets `pivot_row` to y [A, -I].
void multiply_rows(Simplex *lp, const SparseVector *y);

// pricing.c
// Also sets `inverse_row`. NONE if the basis is primal feasible.
u32 choose_leaving(Simplex *lp, u64 effort);
void update_weights(Simplex *lp, u32 leaving, u32 entering);

// ratio_test.c
typedef struct {
    u32 entering; // NONE if the dual is unbounded
    const Breakpoint *flips;
    u32 flip_count;
} DualStep;

DualStep choose_entering(Simplex *lp, double infeasibility);

// multipliers.c
// By how much the bound that the dual values prove falls short of the objective.
double duality_gap(Simplex *lp);

#endif
