// What a basis proves, as multipliers for the rows.
#include "engine/simplex/steps.h"

// A reduced cost of this size is a rounding error.
static const double NEGLIGIBLE_COST = 1e-11;

double simplex_objective(const Simplex *lp) {
    double sum = 0;
    VEC_EACH (cost, lp->costs)
        sum += cost->value * lp->variables.items[cost->index].value;
    return sum * lp->cost_scale;
}

static const SparseVector *unscaled(Simplex *lp, double factor) {
    EACH_INDEX (row, &lp->multipliers)
        lp->multipliers.values[row] *= factor / lp->variables.items[logical_of(lp, row)].scale;
    lp->work += 3 * (u64)lp->multipliers.count;
    return &lp->multipliers;
}

// For the costs as given. Those of the perturbed costs would be dense, and prove less.
static void solve_for_duals(Simplex *lp) {
    assert(lp->factor.size == lp->row_count);
    clear_vector(&lp->multipliers);
    VEC_EACH (cost, lp->costs)
        if (is_basic(lp, cost->index))
            add_to_vector(&lp->multipliers, lp->variables.items[cost->index].position, cost->value);
    solve_backward(&lp->factor, &lp->multipliers, false);
}

const SparseVector *dual_values(Simplex *lp) {
    solve_for_duals(lp);
    return unscaled(lp, lp->cost_scale);
}

double duality_gap(Simplex *lp) {
    solve_for_duals(lp);
    multiply_rows(lp, &lp->multipliers);
    VEC_EACH (cost, lp->costs)
        add_to_vector(&lp->pivot_row, cost->index, -cost->value);
    double gap = 0;
    EACH_INDEX (variable, &lp->pivot_row) {
        const SimplexVariable *x = &lp->variables.items[variable];
        double slack = dual_slack(x, -lp->pivot_row.values[variable]);
        if (x->position == NONE && slack < -NEGLIGIBLE_COST)
            gap -= slack * (x->upper - x->lower);
    }
    lp->work += 3 * (u64)lp->pivot_row.count;
    return gap * lp->cost_scale;
}

const SparseVector *farkas_ray(Simplex *lp) {
    clear_vector(&lp->multipliers);
    EACH_INDEX (row, &lp->inverse_row)
        add_to_vector(&lp->multipliers, row, lp->inverse_row.values[row]);
    return unscaled(lp, 1);
}

const SparseVector *tableau_multipliers(Simplex *lp, u32 column) {
    assert(lp->factor.size == lp->row_count && is_basic(lp, column));
    clear_vector(&lp->multipliers);
    add_to_vector(&lp->multipliers, lp->variables.items[column].position, 1);
    solve_backward(&lp->factor, &lp->multipliers, false);
    return unscaled(lp, lp->variables.items[column].scale);
}
