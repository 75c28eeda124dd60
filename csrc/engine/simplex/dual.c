// The iterations of the dual simplex.
#include "engine/simplex/steps.h"

// Work is counted in operations on one nonzero.
enum { WORK_PER_TICK = 3, LEAST_UPDATES = 30 };

// The pivot is computed twice, from its row and from its column. They must agree so closely.
static const double PIVOT_AGREEMENT = 1e-7;
static const double PERTURBATION_DECAY = 0.05, LEAST_PERTURBATION = 1e-8;

u64 take_simplex_ticks(Simplex *lp) {
    u64 work = total_work(lp);
    lp->factor.work = 0;
    lp->work = work % WORK_PER_TICK;
    return work / WORK_PER_TICK;
}

u64 rebuild_ticks(const Simplex *lp) {
    return lp->rebuild_work / WORK_PER_TICK;
}

// Updates make each solve slower. New factors pay once that has cost as much as they do.
static bool is_rebuild_due(const Simplex *lp) {
    u32 updates = lp->factor.updates;
    return lp->is_stale || updates == MOST_UPDATES ||
           lp->overhead > lp->rebuild_work * (updates < LEAST_UPDATES ? 4 : 1);
}

// Whether the pivot row shows by itself, whatever errors the values have gathered, that the
// leaving variable cannot reach its bound.
static bool proves_infeasibility(Simplex *lp, double infeasibility) {
    double least = 0;
    EACH_INDEX (variable, &lp->pivot_row) {
        const SimplexVariable *x = &lp->variables.items[variable];
        double entry =
            infeasibility > 0 ? -lp->pivot_row.values[variable] : lp->pivot_row.values[variable];
        least += entry * (entry > 0 ? x->lower : x->upper);
    }
    lp->work += 3 * (u64)lp->pivot_row.count;
    return least > PRIMAL_TOLERANCE / 2;
}

static void update_reduced_costs(Simplex *lp, u32 leaving, u32 entering) {
    SimplexVariable *variables = lp->variables.items, *in = &variables[entering];
    if (dual_slack(in, in->reduced) < 0) { // the step must not go backwards
        in->cost -= in->reduced;
        in->reduced = 0;
    }
    double step = in->reduced / lp->pivot_row.values[entering];
    if (step != 0) {
        EACH_INDEX (variable, &lp->pivot_row)
            variables[variable].reduced -= step * lp->pivot_row.values[variable];
        lp->work += 2 * (u64)lp->pivot_row.count;
    }
    variables[leaving].reduced = -step;
    in->reduced = 0;
}

static void flip_bounds(Simplex *lp, DualStep step) {
    for (const Breakpoint *flip = step.flips; flip < step.flips + step.flip_count; flip++) {
        lp->variables.items[flip->variable].at_upper ^= true;
        move_to_bound(lp, flip->variable);
    }
    apply_displacement(lp);
}

static void exchange(Simplex *lp, u32 leaving, u32 entering, bool leaves_at_upper) {
    SimplexVariable *out = &lp->variables.items[leaving], *in = &lp->variables.items[entering];
    u32 position = out->position;
    double pivot = lp->pivot_column.values[position];
    double bound = leaves_at_upper ? out->upper : out->lower, step = (out->value - bound) / pivot;
    move_basic_variables(lp, &lp->pivot_column, step);
    out->value = bound;
    out->at_upper = leaves_at_upper;
    out->position = NONE;
    in->value += step;
    in->position = position;
    lp->basic.items[position] = entering;
    list_if_infeasible(lp, entering);
    replace_column(&lp->factor, position, pivot);
    lp->overhead += lp->factor.update_nonzeros;
}

// False if the leaving variable proves the program infeasible.
static bool iterate(Simplex *lp, u32 leaving) {
    double infeasibility = violation(&lp->variables.items[leaving]);
    bool is_fresh = lp->factor.updates == 0;
    multiply_rows(lp, &lp->inverse_row);
    DualStep step = choose_entering(lp, infeasibility);
    if (step.entering == NONE) {
        lp->is_stale = !is_fresh && !proves_infeasibility(lp, infeasibility);
        if (infeasibility < 0) // as farkas_ray wants it
            EACH_INDEX (row, &lp->inverse_row)
                lp->inverse_row.values[row] *= -1;
        return lp->is_stale;
    }
    clear_vector(&lp->pivot_column);
    add_column_to(lp, &lp->pivot_column, step.entering, 1);
    solve_forward(&lp->factor, &lp->pivot_column, true);
    double pivot = lp->pivot_column.values[lp->variables.items[leaving].position];
    if (!(fabs(pivot - lp->pivot_row.values[step.entering]) <= PIVOT_AGREEMENT * fabs(pivot))) {
        lp->is_stale = true;
        if (pivot == 0) // another variable gets its turn
            lp->variables.items[leaving].weight *= 1e6;
        if (!is_fresh || pivot == 0)
            return true;
    }
    update_reduced_costs(lp, leaving, step.entering);
    update_weights(lp, leaving, step.entering);
    flip_bounds(lp, step);
    exchange(lp, leaving, step.entering, infeasibility > 0);
    lp->iterations++;
    lp->work += 100;
    return true;
}

// At the optimum for the perturbed costs: false if that is close enough to the true one.
static bool reduce_perturbation(Simplex *lp, double gap) {
    if (gap == INFINITY || lp->perturbation == 0 || duality_gap(lp) <= gap)
        return false;
    double reduced = lp->perturbation * PERTURBATION_DECAY;
    perturb_costs(lp, reduced < LEAST_PERTURBATION ? 0 : reduced);
    return true;
}

SimplexStatus solve_simplex(Simplex *lp, SimplexLimits limits) {
    u64 start = total_work(lp), effort = UINT32_MAX;
    for (;;) {
        if (is_rebuild_due(lp))
            rebuild_basis(lp);
        apply_displacement(lp);
        if (limits.cutoff != INFINITY && simplex_objective(lp) > limits.cutoff)
            return SIMPLEX_CUT_OFF;
        if ((total_work(lp) - start) / WORK_PER_TICK > limits.ticks && lp->infeasible.size)
            return SIMPLEX_UNFINISHED;
        poll_stop(lp->owner);
        u32 leaving = choose_leaving(lp, effort);
        u64 before = total_work(lp);
        if (leaving == NONE && !reduce_perturbation(lp, limits.gap))
            return SIMPLEX_OPTIMAL;
        if (leaving != NONE && !iterate(lp, leaving))
            return SIMPLEX_INFEASIBLE;
        effort = (total_work(lp) - before) / 4;
    }
}
