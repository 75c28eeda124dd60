// Branch and bound on the relaxation, inside the learning search.
#include <math.h>
#include <stdlib.h>

#include "engine/core/activity.h"
#include "engine/core/propagate.h"
#include "engine/relaxation/relaxation.h"

// An unfinished simplex still gives a bound, and goes on at the next node.
enum { NODE_TICKS = 1000000 };

enum { LEVELS_PER_COLUMN = 4 };

static const double INTEGRALITY = 1e-4, LEAST_ACTIVITY = 1e-9;

void free_relaxation(Engine *e) {
    Relaxation *relaxation = e->relaxation;
    free(relaxation->columns.items);
    free(relaxation->rows.items);
    free(relaxation->entries.items);
    free(relaxation->simplex.inverse);
    *relaxation = (Relaxation){0};
}

static double scaled(LpColumn column, i64 value) {
    return (double)(value - column.origin) / (double)column.width;
}

// The objective keeps its first bounds. Were it to rest on a bound that the relaxation itself has
// proved, the multipliers would say nothing.
static LpStatus solve_node(Engine *e, u64 ticks) {
    Relaxation *relaxation = e->relaxation;
    Simplex *lp = &relaxation->simplex;
    for (u32 i = 0; i < lp->column_count; i++) {
        LpColumn column = relaxation->columns.items[i];
        double lower = scaled(column, operand_lb(e, column.operand));
        double upper = scaled(column, operand_ub(e, column.operand));
        if (i != relaxation->objective && (lower != lp->lower[i] || upper != lp->upper[i]))
            set_column_bounds(lp, i, lower, upper);
    }
    e->stats.ticks += lp->column_count / 2;
    LpColumn objective = relaxation->columns.items[relaxation->objective];
    bool is_maximized = lp->cost[relaxation->objective] < 0;
    i64 worst = is_maximized ? operand_lb(e, objective.operand) : operand_ub(e, objective.operand);
    double cutoff = lp->cost[relaxation->objective] * scaled(objective, worst) + 0.5;
    return solve_simplex(e, lp, relaxation->objective, cutoff, deadline(e->stats.ticks, ticks));
}

static bool bound_node(Engine *e, LpStatus status) {
    return propagate_certificate(e, status == LP_INFEASIBLE) && propagate(e);
}

bool propagate_relaxation(Engine *e) {
    return bound_node(e, solve_node(e, NODE_TICKS));
}

// Of the column's variable, less its origin.
static double relaxed_value(const Relaxation *relaxation, u32 column) {
    return relaxation->simplex.value[column] * (double)relaxation->columns.items[column].width;
}

// Splits at the relaxed value, towards the nearest integer or, if guided, the last solution.
static Atom round_column(const Engine *e, u32 index, bool guided) {
    LpColumn column = e->relaxation->columns.items[index];
    i64 lower = operand_lb(e, column.operand), upper = operand_ub(e, column.operand);
    double value = relaxed_value(e->relaxation, index);
    value = fmin(fmax(value, (double)(lower - column.origin)), (double)(upper - column.origin));
    i64 below = min64(column.origin + (i64)value, upper - 1);
    bool rises = guided ? best_value(e, column.operand) > below
                        : value > (double)(below - column.origin) + 0.5;
    return rises ? ge_atom(column.operand, below + 1) : le_atom(column.operand, below);
}

static double activity_of(const Engine *e, Lit literal) {
    return literal_activity(e, literal) / activity_increment(e) + LEAST_ACTIVITY;
}

// The most active of the fractional Booleans, or the narrowest of the fractional integers. Only
// basic columns can be fractional.
static u32 fractional_column(const Engine *e) {
    const Relaxation *relaxation = e->relaxation;
    u32 best = NONE;
    double greatest = -INFINITY;
    for (u32 slot = 0; slot < relaxation->simplex.size; slot++) {
        u32 index = relaxation->simplex.basic[slot];
        Operand x = relaxation->columns.items[index].operand;
        double value = relaxed_value(relaxation, index);
        double fraction = fabs(value - round(value));
        if (!(fraction > INTEGRALITY) || operand_is_fixed(e, x) || index == relaxation->objective)
            continue;
        double score = is_literal(x) ? fraction * activity_of(e, x.literal)
                                     : fraction - (double)(operand_ub(e, x) - operand_lb(e, x));
        if (score > greatest) {
            greatest = score;
            best = index;
        }
    }
    return best;
}

bool choose_by_relaxation(Engine *e, bool guided, Atom *decision) {
    const Relaxation *relaxation = e->relaxation;
    // A wide integer can stay fractional however often it is pushed on by one.
    if (e->level > LEVELS_PER_COLUMN * (u64)relaxation->columns.size)
        return false;
    u32 index = fractional_column(e);
    guided &= index != NONE;
    e->stats.ticks += relaxation->simplex.size + (index == NONE ? relaxation->columns.size / 4 : 0);
    // With nothing fractional, true Booleans go first, as they tend to settle most.
    for (u32 pass = 0; pass < 2 && index == NONE; pass++) {
        for (u32 i = 0; i < relaxation->columns.size && index == NONE; i++) {
            Operand x = relaxation->columns.items[i].operand;
            if (!operand_is_fixed(e, x) && i != relaxation->objective &&
                (pass || (is_literal(x) && relaxed_value(relaxation, i) > 0.5)))
                index = i;
        }
    }
    if (index != NONE)
        *decision = round_column(e, index, guided);
    return index != NONE;
}

static RelaxationReport solve_root(Engine *e, u64 ticks) {
    LpStatus status = solve_node(e, ticks);
    if (!bound_node(e, status))
        fail_at_root(e);
    forget_root_trail(e);
    if (status == LP_UNFINISHED || status == LP_KERNEL_FULL)
        return (RelaxationReport){status == LP_UNFINISHED ? RELAXED_UNFINISHED : RELAXED_IN_VAIN,
                                  0};
    const Relaxation *relaxation = e->relaxation;
    View objective = e->objective.operand.view;
    double value = (double)relaxation->columns.items[relaxation->objective].origin +
                   relaxed_value(relaxation, relaxation->objective);
    if (!isfinite(value))
        return (RelaxationReport){RELAXED_IN_VAIN, 0};
    value = objective.var & 1 ? -value : value;
    return (RelaxationReport){RELAXED_OPTIMALLY,
                              (double)objective.scale * value + (double)objective.offset};
}

RelaxationReport relax_root(Engine *e, u32 most_entries, u64 ticks) {
    RelaxationReport report = {RELAXED_IN_VAIN, 0};
    if (!e->relaxation) {
        start_rows(e, most_entries);
        collect_rows(e);
        finish_rows(e);
        release_arena(&e->context.scratch);
    }
    if (has_relaxation(e))
        report = solve_root(e, ticks);
    if (report.status == RELAXED_IN_VAIN)
        free_relaxation(e);
    return report;
}
