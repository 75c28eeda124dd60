// Branching on the relaxation's fractional columns: by pseudo-costs to prove, or in a dive to find
// a solution.
#include "engine/core/activity.h"
#include "engine/relaxation/relaxation.h"

// A wide integer can stay fractional however often it is pushed on by one.
enum { LEVELS_PER_COLUMN = 4 };

static const double LEAST_GAIN = 1e-6, LEAST_ACTIVITY = 1e-9;

void update_pseudo_costs(Engine *e) {
    Relaxation *relaxation = e->relaxation;
    Branch branch = relaxation->branch;
    relaxation->branch.column = NONE;
    if (branch.column == NONE || branch.node != e->stats.nodes ||
        branch.failures != e->stats.failures || relaxation->status == SIMPLEX_INFEASIBLE)
        return;
    double gain = (simplex_objective(&relaxation->simplex) - branch.objective) / branch.distance;
    PseudoCost *costs[] = {&relaxation->pseudo_costs.items[branch.column],
                           &relaxation->all_pseudo_costs};
    for (u32 i = 0; i < 2; i++) {
        costs[i]->gains[branch.rises] += gain > 0 ? gain : 0;
        costs[i]->counts[branch.rises]++;
    }
}

// Relative to the mean over all columns, which also stands in for a column's first observation.
static double expected_gain(const Relaxation *relaxation, u32 column, bool rises) {
    const PseudoCost *own = &relaxation->pseudo_costs.items[column];
    const PseudoCost *all = &relaxation->all_pseudo_costs;
    double mean = all->gains[rises] / (all->counts[rises] + 1) + LEAST_GAIN;
    return (own->gains[rises] / mean + 1) / (own->counts[rises] + 1);
}

// The product of the gains on both sides (Achterberg, 2007), and the activity in recent conflicts.
static double proving_score(const Engine *e, u32 index, double fraction) {
    const Relaxation *relaxation = e->relaxation;
    LpColumn column = relaxation->columns.items[index];
    if (column.kind == COLUMN_INTEGER)
        return fractionality(fraction) - (double)(column.upper - column.lower);
    double gains = expected_gain(relaxation, index, false) * fraction *
                   expected_gain(relaxation, index, true) * (1 - fraction);
    double activity = literal_activity(e, column.subject) / activity_increment(e);
    return gains * (activity + LEAST_ACTIVITY);
}

// A dive sets the literal that is nearest to true, as that tends to settle most.
static double diving_score(const Engine *e, u32 index, double fraction) {
    LpColumn column = e->relaxation->columns.items[index];
    return column.kind == COLUMN_LITERAL ? fraction
                                         : fraction - (double)(column.upper - column.lower);
}

static bool is_open_column(const Engine *e, u32 index) {
    LpColumn column = e->relaxation->columns.items[index];
    return column.kind != COLUMN_CONJUNCTION && index != e->relaxation->objective_column &&
           !operand_is_fixed(e, column_operand(column));
}

// Only basic columns can be fractional. Literals go before integers, and narrow before wide.
static u32 fractional_column(Engine *e, bool dives) {
    const Simplex *lp = &e->relaxation->simplex;
    u32 best = NONE;
    double greatest = -INFINITY;
    VEC_EACH (index, lp->basic) {
        if (*index >= lp->column_count)
            continue;
        double value = simplex_value(lp, *index), fraction = value - floor(value);
        if (!(fractionality(value) > INTEGRALITY_TOLERANCE) || !is_open_column(e, *index))
            continue;
        double score =
            dives ? diving_score(e, *index, fraction) : proving_score(e, *index, fraction);
        if (score > greatest) {
            greatest = score;
            best = *index;
        }
    }
    e->stats.ticks += lp->basic.size;
    return best;
}

// With nothing fractional, true literals go first.
static u32 integral_column(Engine *e) {
    const Relaxation *relaxation = e->relaxation;
    u32 first = NONE;
    e->stats.ticks += relaxation->columns.size / 2;
    for (u32 index = 0; index < relaxation->columns.size; index++) {
        if (!is_open_column(e, index))
            continue;
        if (relaxation->columns.items[index].kind == COLUMN_LITERAL &&
            simplex_value(&relaxation->simplex, index) > 0.5)
            return index;
        first = first == NONE ? index : first;
    }
    return first;
}

bool choose_by_relaxation(Engine *e, bool dives, bool guided, Atom *decision) {
    Relaxation *relaxation = e->relaxation;
    if (e->level > LEVELS_PER_COLUMN * (u64)relaxation->columns.size)
        return false;
    u32 index = fractional_column(e, dives);
    bool is_fractional = index != NONE;
    if (!is_fractional && (index = integral_column(e)) == NONE)
        return false;
    LpColumn column = relaxation->columns.items[index];
    Operand x = column_operand(column);
    i64 lower = operand_lb(e, x) - column.origin, upper = operand_ub(e, x) - column.origin;
    double value =
        fmin(fmax(simplex_value(&relaxation->simplex, index), (double)lower), (double)upper);
    i64 below = min64((i64)value, upper - 1);
    double fraction = value - (double)below;
    // An integer that lies strictly inside its bounds is pinned from below first.
    if (!is_fractional && fraction < 0.5 && below > lower) {
        below--;
        fraction = 1;
    }
    bool rises = is_fractional && guided ? best_value(e, x) - column.origin > below
                                         : fraction > 0.5 || (is_fractional && dives);
    *decision = rises ? ge_atom(x, column.origin + below + 1) : le_atom(x, column.origin + below);
    double distance = rises ? 1 - fraction : fraction;
    if (distance > INTEGRALITY_TOLERANCE)
        relaxation->branch = (Branch){index,
                                      rises,
                                      distance,
                                      simplex_objective(&relaxation->simplex),
                                      e->stats.nodes + 1,
                                      e->stats.failures};
    return true;
}

// The cursor passes over the columns twice, as the fractional ones wait for the others.
bool choose_by_rounding(Engine *e, i64 *cursor, Atom *decision) {
    const Relaxation *relaxation = e->relaxation;
    i64 count = relaxation->columns.size;
    for (i64 at = *cursor; at < 2 * count; at++, e->stats.ticks++) {
        u32 index = (u32)(at % count);
        double value = simplex_value(&relaxation->simplex, index);
        if (!is_open_column(e, index) ||
            (at < count && fractionality(value) > INTEGRALITY_TOLERANCE))
            continue;
        LpColumn column = relaxation->columns.items[index];
        Operand x = column_operand(column);
        i64 lower = operand_lb(e, x), upper = operand_ub(e, x);
        value = fmin(fmax(value, (double)(lower - column.origin)), (double)(upper - column.origin));
        i64 nearest = min64(column.origin + llround(value), upper);
        *decision = nearest > lower ? ge_atom(x, nearest) : le_atom(x, lower);
        if (e->level)
            set_trailed(e, cursor, at);
        return true;
    }
    return false;
}
