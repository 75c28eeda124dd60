// Solving the relaxation at a node, and at the root.
#include "engine/core/propagate.h"
#include "engine/core/propagator.h"
#include "engine/relaxation/cuts/cuts.h"
#include "engine/relaxation/relaxation.h"

enum {
    SOLVES_PER_NODE = 3,   // where propagation cuts the point off
    SEPARATION_PAUSE = 2,  // below the root: times what it took, in other work on the relaxation
    MOST_IDLE_CUTS = 2000, // in the pool
};

// In units of the objective.
static const double CUTOFF_MARGIN = 0.5, ROOT_GAP = 0.01;

static inline Range present_bounds(const Engine *e, LpColumn column) {
    u32 x = column.subject;
    if (column.kind == COLUMN_LITERAL)
        return (Range){is_true(e, x), !is_false(e, x)};
    if (column.kind == COLUMN_INTEGER)
        return (Range){var_lb(e, x) - column.origin, var_ub(e, x) - column.origin};
    return (Range){0, false_conjunct(e, column) == NONE};
}

// Gives the simplex the engine's bounds. False if its last optimum stands, with what that proved.
static bool update_bounds(Engine *e) {
    Relaxation *relaxation = e->relaxation;
    Simplex *lp = &relaxation->simplex;
    bool is_outdated = relaxation->status != SIMPLEX_OPTIMAL;
    for (u32 index = 0; index < relaxation->columns.size; index++) {
        LpColumn *column = &relaxation->columns.items[index];
        Range bounds = present_bounds(e, *column);
        i64 lower = bounds.low, upper = bounds.high;
        if (lower == column->lower && upper == column->upper)
            continue;
        is_outdated |= lower < column->lower || upper > column->upper;
        if (index == relaxation->objective_column) {
            is_outdated |=
                relaxation->objective_sign > 0 ? upper < column->upper : lower > column->lower;
        } else {
            double value = simplex_value(lp, index);
            is_outdated |= value < (double)lower - INTEGRALITY_TOLERANCE ||
                           value > (double)upper + INTEGRALITY_TOLERANCE;
            set_column_bounds(lp, index, (double)lower, (double)upper);
        }
        column->lower = lower;
        column->upper = upper;
    }
    e->stats.ticks += relaxation->columns.size / 2 + relaxation->conjunctions.size / 4;
    return is_outdated;
}

static double cutoff_of(const Relaxation *relaxation) {
    if (relaxation->objective_column == NONE)
        return INFINITY;
    LpColumn objective = relaxation->columns.items[relaxation->objective_column];
    return (double)(relaxation->objective_sign > 0 ? objective.upper : -objective.lower) +
           CUTOFF_MARGIN;
}

static void solve(Engine *e, u64 last_tick) {
    Relaxation *relaxation = e->relaxation;
    Simplex *lp = &relaxation->simplex;
    u64 iterations = lp->iterations;
    SimplexLimits limits = {last_tick > e->stats.ticks ? last_tick - e->stats.ticks : 0,
                            cutoff_of(relaxation), e->level ? INFINITY : ROOT_GAP};
    relaxation->status = solve_simplex(lp, limits);
    relaxation->counts.solves++;
    relaxation->counts.iterations += lp->iterations - iterations;
    e->stats.ticks += take_simplex_ticks(lp);
}

// Activates rows that the optimum violates: those of the pool, and the constraints' own cuts.
static bool separate(Engine *e) {
    Relaxation *relaxation = e->relaxation;
    read_point(e);
    age_rows(e);
    if (is_pool_full(relaxation) ||
        relaxation->rows.size > relaxation->first_cut + relaxation->active.size + MOST_IDLE_CUTS)
        forget_inactive_cuts(relaxation);
    VEC_EACH (separator, relaxation->separators) {
        Arena mark = e->context.scratch;
        (*separator)->type->separate(e, *separator);
        rewind_arena(&e->context.scratch, mark);
    }
    return activate_violated_rows(e, 0);
}

// Below the root, seeking and adding rows gets only a share of the work.
static void solve_and_separate(Engine *e, u64 start, u64 last_tick) {
    Relaxation *relaxation = e->relaxation;
    for (bool is_tightened = true; is_tightened;) {
        solve(e, last_tick);
        u64 before = e->stats.ticks, work = relaxation->counts.ticks + before - start;
        if (relaxation->status != SIMPLEX_OPTIMAL ||
            (e->level && work < relaxation->separation_due))
            return;
        if (before > last_tick) {
            relaxation->status = e->level ? SIMPLEX_OPTIMAL : SIMPLEX_UNFINISHED;
            return;
        }
        is_tightened = separate(e);
        u64 cost =
            e->stats.ticks - before + (is_tightened ? rebuild_ticks(&relaxation->simplex) : 0);
        relaxation->separation_due = work + (1 + SEPARATION_PAUSE) * cost;
    }
}

// False on conflict.
static bool bound_once(Engine *e, u64 last_tick, bool *is_settled) {
    Relaxation *relaxation = e->relaxation;
    Arena mark = e->context.scratch;
    u64 start = e->stats.ticks;
    u32 size = e->trail_size;
    bool is_consistent = true;
    if (update_bounds(e) || !e->level) {
        solve_and_separate(e, start, last_tick);
        update_pseudo_costs(e);
        is_consistent = propagate_certificate(e);
    }
    rewind_arena(&e->context.scratch, mark);
    *is_settled = e->trail_size == size || e->stats.ticks > last_tick;
    e->stats.ticks += take_simplex_ticks(&relaxation->simplex);
    relaxation->counts.ticks += e->stats.ticks - start;
    is_consistent = is_consistent && propagate(e);
    relaxation->counts.conflicts += !is_consistent;
    return is_consistent;
}

bool propagate_relaxation(Engine *e, u64 ticks) {
    u64 last_tick = deadline(e->stats.ticks, ticks);
    bool is_settled = false;
    for (u32 round = 0; round < SOLVES_PER_NODE && !is_settled; round++)
        if (!bound_once(e, last_tick, &is_settled))
            return false;
    return true;
}

// False if there is no optimum to cut off.
static bool add_round_of_cuts(Engine *e, u32 families, u64 ticks) {
    Relaxation *relaxation = e->relaxation;
    u64 start = e->stats.ticks;
    bool has_optimum = !update_bounds(e);
    if (has_optimum) {
        forget_inactive_cuts(relaxation);
        read_point(e);
        u32 first = relaxation->rows.size;
        separate_cuts(e, families, ticks);
        activate_violated_rows(e, first);
    }
    relaxation->counts.ticks += e->stats.ticks - start;
    return has_optimum;
}

static RootReport describe_root(Engine *e, bool has_sought_cuts) {
    Relaxation *relaxation = e->relaxation;
    RootReport report = {RELAXED_UNFINISHED, -INFINITY, 0, has_sought_cuts};
    if (relaxation->status != SIMPLEX_UNFINISHED)
        report.status = RELAXED_OPTIMALLY;
    read_point(e);
    VEC_EACH (value, relaxation->point)
        report.fractional += fractionality(*value) > INTEGRALITY_TOLERANCE;
    if (relaxation->objective_column != NONE)
        report.bound = relaxed_value(e, e->objective.operand);
    return report;
}

RootReport work_on_root(Engine *e, RootWork work) {
    assert(e->level == 0);
    bool has_sought_cuts = work.cuts && add_round_of_cuts(e, work.cuts, work.ticks);
    if (!propagate_relaxation(e, work.ticks))
        fail_at_root(e);
    forget_root_trail(e);
    return describe_root(e, has_sought_cuts);
}
