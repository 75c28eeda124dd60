// The ratio test flips bounds and has Harris's tolerance; pricing is Devex (Koberstein, 2005).
#include "engine/simplex/simplex.h"

#include <math.h>
#include <stdlib.h>

enum {
    LARGEST_KERNEL = 1500,
    STRIDE_PADDING = 9,  // against cache conflicts along a column
    ROUNDS_UNSORTED = 6, // most ratio tests end sooner than a sort would
    // The inverse is only ever updated. Errors are shed by starting over after so many pivots.
    FEWEST_PIVOTS = 5000,
    PIVOTS_PER_SLOT = 50
};

static const double PRIMAL_TOLERANCE = 1e-9, DUAL_TOLERANCE = 1e-9;
static const double SMALLEST_PIVOT = 1e-9, NEGLIGIBLE = 1e-13, LARGEST_WEIGHT = 1e12;

#define EACH_CELL(cell, lp, variable)                                                              \
    for (const Cell *cell = (lp)->cells + (lp)->starts[variable],                                  \
                    *cell##_end = (lp)->cells + (lp)->starts[(variable) + 1];                      \
         cell != cell##_end; cell++)

static inline void accumulate(Sparse *sparse, u32 index, double amount) {
    sparse->values[index] += amount;
    sparse->support[sparse->count] = index;
    sparse->count += !sparse->is_listed[index];
    sparse->is_listed[index] = true;
}

static void clear(Sparse *sparse) {
    for (u32 i = 0; i < sparse->count; i++) {
        sparse->values[sparse->support[i]] = 0;
        sparse->is_listed[sparse->support[i]] = false;
    }
    sparse->count = 0;
}

static inline bool is_row(const Simplex *lp, u32 variable) {
    return variable >= lp->column_count;
}

static inline bool is_basic(const Simplex *lp, u32 variable) {
    return is_row(lp, variable) == (lp->slot[variable] == NONE);
}

static inline double *inverse_row(const Simplex *lp, u32 slot) {
    return lp->inverse + (size_t)slot * lp->stride;
}

static inline u32 cell_count(const Simplex *lp, u32 variable) {
    return lp->starts[variable + 1] - lp->starts[variable];
}

static inline double violation(const Simplex *lp, u32 variable) {
    double below = lp->lower[variable] - lp->value[variable];
    double above = lp->value[variable] - lp->upper[variable];
    return below > above ? below : above;
}

static inline void move_basic(Simplex *lp, u32 variable, double step) {
    lp->value[variable] += step;
    if (violation(lp, variable) > PRIMAL_TOLERANCE)
        accumulate(&lp->suspects, variable, 0);
}

// Notes a nonbasic variable's step: in `direction` for slack rows, and in `residual` as what the
// basic columns have to make up for.
static void note_step(Simplex *lp, u32 variable, double step) {
    if (is_row(lp, variable)) {
        lp->residual[lp->slot[variable]] += step;
        return;
    }
    EACH_CELL(cell, lp, variable) {
        if (lp->slot[cell->variable] == NONE)
            accumulate(&lp->direction, cell->variable, cell->coefficient * step);
        else
            lp->residual[lp->slot[cell->variable]] -= cell->coefficient * step;
    }
}

// Completes `direction`: how each basic variable follows the steps that were noted.
static void follow_steps(Engine *e, Simplex *lp) {
    u32 count = 0;
    for (u32 r = 0; r < lp->size; r++) {
        lp->disturbed[count] = r;
        count += lp->residual[r] != 0;
    }
    u64 work = (u64)lp->size * (count + 2);
    for (u32 b = 0; b < lp->size; b++) {
        const double *row = inverse_row(lp, b);
        double step = 0;
        for (u32 i = 0; i < count; i++)
            step += row[lp->disturbed[i]] * lp->residual[lp->disturbed[i]];
        if (fabs(step) < NEGLIGIBLE)
            continue;
        accumulate(&lp->direction, lp->basic[b], step);
        EACH_CELL(cell, lp, lp->basic[b])
        if (lp->slot[cell->variable] == NONE)
            accumulate(&lp->direction, cell->variable, cell->coefficient * step);
        work += 3 * (u64)cell_count(lp, lp->basic[b]);
    }
    memset(lp->residual, 0, lp->size * sizeof(double));
    e->stats.ticks += work / 6 + lp->direction.count;
}

static void advance(Simplex *lp, double length) {
    for (u32 i = 0; i < lp->direction.count; i++) {
        u32 variable = lp->direction.support[i];
        move_basic(lp, variable, length * lp->direction.values[variable]);
    }
    clear(&lp->direction);
}

// The basic variables follow at the next `advance`.
static void put_at_bound(Simplex *lp, u32 variable, bool at_upper) {
    double bound = at_upper ? lp->upper[variable] : lp->lower[variable];
    if (bound != lp->value[variable])
        note_step(lp, variable, bound - lp->value[variable]);
    lp->value[variable] = bound;
    lp->at_upper[variable] = at_upper;
}

void set_column_bounds(Simplex *lp, u32 column, double lower, double upper) {
    lp->lower[column] = lower;
    lp->upper[column] = upper;
    double reduced = lp->reduced[column];
    if (is_basic(lp, column))
        move_basic(lp, column, 0);
    else
        put_at_bound(lp, column,
                     fabs(reduced) > DUAL_TOLERANCE ? reduced < 0 : lp->at_upper[column]);
}

// With every row basic, the bound that a column's cost prefers is optimal.
static void reset_basis(Engine *e, Simplex *lp) {
    u32 count = lp->column_count + lp->row_count;
    lp->size = lp->pivots = 0;
    clear(&lp->direction);
    memset(lp->residual, 0, lp->capacity * sizeof(double));
    for (u32 variable = 0; variable < count; variable++) {
        lp->slot[variable] = NONE;
        lp->value[variable] = 0;
        lp->weight[variable] = 1;
        lp->reduced[variable] = lp->cost[variable];
        if (is_row(lp, variable))
            accumulate(&lp->suspects, variable, 0);
    }
    for (u32 column = 0; column < lp->column_count; column++)
        put_at_bound(lp, column, lp->cost[column] < 0);
    advance(lp, 1);
    e->stats.ticks += count + lp->starts[count] / 4;
}

static Sparse new_sparse(Engine *e, u32 count) {
    return (Sparse){ALLOCATE(e, double, count), ALLOCATE(e, u32, (size_t)count + 1),
                    ALLOCATE(e, bool, count), 0};
}

void prepare_simplex(Engine *e, Simplex *lp) {
    u32 count = lp->column_count + lp->row_count;
    lp->value = ALLOCATE(e, double, count);
    lp->reduced = ALLOCATE(e, double, count);
    lp->weight = ALLOCATE(e, double, count);
    lp->at_upper = ALLOCATE(e, bool, count);
    lp->slot = ALLOCATE(e, u32, count);
    lp->breakpoints = ALLOCATE(e, Breakpoint, count);
    lp->pivot_row = new_sparse(e, count);
    lp->direction = new_sparse(e, count);
    lp->suspects = new_sparse(e, count);
    lp->capacity = (u32)min64(min64(lp->column_count, lp->row_count) + 1, LARGEST_KERNEL);
    lp->stride = lp->capacity + STRIDE_PADDING;
    lp->inverse = resize_block(e, NULL, (size_t)lp->capacity * lp->stride, sizeof(double));
    lp->basic = ALLOCATE(e, u32, lp->capacity);
    lp->tight = ALLOCATE(e, u32, lp->capacity);
    lp->leaning = ALLOCATE(e, double, lp->capacity);
    lp->disturbed = ALLOCATE(e, u32, lp->capacity);
    lp->residual = ALLOCATE(e, double, lp->capacity);
    reset_basis(e, lp);
}

// False if no basic variable is out of bounds.
static bool choose_leaving(Engine *e, Simplex *lp) {
    Sparse *suspects = &lp->suspects;
    double greatest = 0;
    u32 kept = 0;
    for (u32 i = 0; i < suspects->count; i++) {
        u32 variable = suspects->support[i];
        double excess = violation(lp, variable);
        if (!(excess > PRIMAL_TOLERANCE) || !is_basic(lp, variable)) {
            suspects->is_listed[variable] = false;
            continue;
        }
        suspects->support[kept++] = variable;
        if (kept == 1 || excess * excess >= greatest * lp->weight[variable]) {
            greatest = excess * excess / lp->weight[variable];
            lp->leaving = variable;
        }
    }
    e->stats.ticks += suspects->count / 2;
    suspects->count = kept;
    lp->sense = lp->value[lp->leaving] < lp->lower[lp->leaving] ? 1 : -1;
    return kept;
}

static void add_multiple(double *restrict to, const double *restrict from, double factor,
                         u32 size) {
    for (u32 i = 0; i < size; i++)
        to[i] += factor * from[i];
}

// How the leaving variable moves with each nonbasic one.
static void compute_pivot_row(Engine *e, Simplex *lp) {
    u64 work = 2 * (u64)lp->size;
    clear(&lp->pivot_row);
    if (is_row(lp, lp->leaving)) {
        memset(lp->leaning, 0, lp->size * sizeof(double));
        EACH_CELL(cell, lp, lp->leaving) {
            u32 slot = lp->slot[cell->variable];
            if (slot == NONE)
                accumulate(&lp->pivot_row, cell->variable, cell->coefficient);
            else
                add_multiple(lp->leaning, inverse_row(lp, slot), cell->coefficient, lp->size);
            work += slot == NONE ? 3 : lp->size / 3;
        }
    } else {
        memcpy(lp->leaning, inverse_row(lp, lp->slot[lp->leaving]), lp->size * sizeof(double));
    }
    for (u32 r = 0; r < lp->size; r++) {
        double leaning = lp->leaning[r] = fabs(lp->leaning[r]) < NEGLIGIBLE ? 0 : lp->leaning[r];
        if (leaning == 0)
            continue;
        accumulate(&lp->pivot_row, lp->tight[r], leaning);
        EACH_CELL(cell, lp, lp->tight[r])
        if (lp->slot[cell->variable] == NONE)
            accumulate(&lp->pivot_row, cell->variable, -leaning * cell->coefficient);
        work += 3 * (u64)cell_count(lp, lp->tight[r]);
    }
    e->stats.ticks += work / 6 + lp->pivot_row.count;
}

// The reduced cost and the pivot, signed so that both are positive for a variable that may enter.
static inline double room_of(const Simplex *lp, u32 variable) {
    double room = lp->at_upper[variable] ? -lp->reduced[variable] : lp->reduced[variable];
    return room > 0 ? room : 0;
}

static inline double pull_of(const Simplex *lp, u32 variable) {
    return (lp->at_upper[variable] ? -lp->sense : lp->sense) * lp->pivot_row.values[variable];
}

static int by_ratio(const void *a, const void *b) {
    const Breakpoint *left = a;
    const Breakpoint *right = b;
    if (left->ratio != right->ratio)
        return left->ratio < right->ratio ? -1 : 1;
    return (left->variable > right->variable) - (left->variable < right->variable);
}

static u32 list_breakpoints(Simplex *lp) {
    u32 count = 0;
    for (u32 i = 0; i < lp->pivot_row.count; i++) {
        u32 variable = lp->pivot_row.support[i];
        double pull = pull_of(lp, variable);
        if (pull > SMALLEST_PIVOT && isfinite(pull) && lp->lower[variable] < lp->upper[variable])
            lp->breakpoints[count++] = (Breakpoint){room_of(lp, variable) / pull, pull, variable};
    }
    return count;
}

// Moves those that tie for the least ratio to the front, and returns their number.
static u32 gather_least(Engine *e, Breakpoint *points, u32 count, bool is_sorted) {
    double limit = INFINITY;
    u32 seen = 0, size = 0;
    for (; seen < count && !(is_sorted && points[seen].ratio > limit); seen++) {
        double ratio = points[seen].ratio + DUAL_TOLERANCE / points[seen].pull;
        limit = ratio < limit ? ratio : limit;
    }
    for (u32 i = 0; i < seen; i++) {
        Breakpoint point = points[i];
        if (!(point.ratio > limit)) {
            points[i] = points[size];
            points[size++] = point;
        }
    }
    e->stats.ticks += seen;
    return size;
}

static void flip(Engine *e, Simplex *lp, u32 count) {
    for (u32 i = 0; i < count; i++)
        put_at_bound(lp, lp->breakpoints[i].variable, !lp->at_upper[lp->breakpoints[i].variable]);
    follow_steps(e, lp);
    advance(lp, 1);
}

// The entering variable; NONE if the leaving one cannot reach its bound. Those whose whole range
// does not get it there are passed over, and put at their other bound.
static u32 choose_entering(Engine *e, Simplex *lp) {
    u32 count = list_breakpoints(lp);
    double missing = violation(lp, lp->leaving);
    for (u32 passed = 0, round = 0; passed < count; round++) {
        Breakpoint *points = lp->breakpoints + passed;
        if (round == ROUNDS_UNSORTED) {
            qsort(points, count - passed, sizeof(Breakpoint), by_ratio);
            e->stats.ticks += 8 * (u64)(count - passed);
        }
        u32 size = gather_least(e, points, count - passed, round >= ROUNDS_UNSORTED);
        Breakpoint best = points[0];
        for (u32 i = 0; i < size; i++) {
            missing -=
                points[i].pull * (lp->upper[points[i].variable] - lp->lower[points[i].variable]);
            best = points[i].pull > best.pull ? points[i] : best;
        }
        if (missing <= PRIMAL_TOLERANCE) {
            if (passed)
                flip(e, lp, passed);
            return best.variable;
        }
        passed += size;
    }
    return NONE;
}

static void update_costs(Simplex *lp, u32 entering) {
    double step = lp->sense * room_of(lp, entering) / pull_of(lp, entering);
    for (u32 i = 0; i < lp->pivot_row.count; i++) {
        u32 variable = lp->pivot_row.support[i];
        lp->reduced[variable] -= step * lp->pivot_row.values[variable];
    }
    lp->reduced[entering] = 0;
    lp->reduced[lp->leaving] = step;
}

static void update_weights(Simplex *lp, u32 entering, double pivot) {
    double unit = lp->weight[lp->leaving] / (pivot * pivot);
    unit = unit < LARGEST_WEIGHT ? unit : 1;
    for (u32 i = 0; i < lp->direction.count; i++) {
        u32 variable = lp->direction.support[i];
        double weight = lp->direction.values[variable] * lp->direction.values[variable] * unit;
        lp->weight[variable] = weight > lp->weight[variable] ? weight : lp->weight[variable];
    }
    lp->weight[entering] = unit > 1 ? unit : 1;
}

static void remove_slots(Simplex *lp, u32 b, u32 r) {
    u32 last = --lp->size;
    if (b != last) {
        memcpy(inverse_row(lp, b), inverse_row(lp, last), (last + 1) * sizeof(double));
        lp->slot[lp->basic[b] = lp->basic[last]] = b;
    }
    if (r != last) {
        for (u32 i = 0; i < last; i++)
            inverse_row(lp, i)[r] = inverse_row(lp, i)[last];
        lp->slot[lp->tight[r] = lp->tight[last]] = r;
    }
}

// Solves the pivot row for the entering variable, and substitutes that in the inverse.
static void exchange(Engine *e, Simplex *lp, u32 entering, double pivot) {
    u32 leaving = lp->leaving;
    u32 size = lp->size;
    u32 b = is_row(lp, leaving) ? size : lp->slot[leaving];
    u32 r = is_row(lp, entering) ? lp->slot[entering] : size;
    for (u32 i = 0; i < size; i++) {
        double factor = lp->direction.values[lp->basic[i]] / pivot;
        if (factor != 0) {
            add_multiple(inverse_row(lp, i), lp->leaning, -factor, size);
            e->stats.ticks += size / 12;
        }
        if (is_row(lp, leaving))
            inverse_row(lp, i)[r] = factor;
    }
    lp->slot[leaving] = lp->slot[entering] = NONE;
    if (is_row(lp, leaving))
        lp->slot[lp->tight[r] = leaving] = r;
    if (!is_row(lp, entering)) {
        for (u32 i = 0; i < size; i++)
            inverse_row(lp, b)[i] = -lp->leaning[i] / pivot;
        inverse_row(lp, b)[size] = 1 / pivot;
        lp->slot[lp->basic[b] = entering] = b;
        lp->size += is_row(lp, leaving);
    } else if (!is_row(lp, leaving)) {
        remove_slots(lp, b, r);
    }
    e->stats.ticks += 2 * (u64)size;
}

static void pivot_on(Engine *e, Simplex *lp, u32 entering) {
    u32 leaving = lp->leaving;
    double pivot = lp->pivot_row.values[entering];
    double bound = lp->sense > 0 ? lp->lower[leaving] : lp->upper[leaving];
    double step = (bound - lp->value[leaving]) / pivot;
    update_costs(lp, entering);
    note_step(lp, entering, 1);
    follow_steps(e, lp);
    update_weights(lp, entering, pivot);
    exchange(e, lp, entering, pivot);
    advance(lp, step);
    move_basic(lp, entering, step);
    lp->value[leaving] = bound;
    lp->at_upper[leaving] = lp->sense < 0;
    lp->pivots++;
}

LpStatus solve_simplex(Engine *e, Simplex *lp, u32 watched, double cutoff, u64 last_tick) {
    if (lp->pivots > FEWEST_PIVOTS + PIVOTS_PER_SLOT * lp->size || !isfinite(lp->value[watched]))
        reset_basis(e, lp);
    follow_steps(e, lp);
    advance(lp, 1);
    while (lp->cost[watched] * lp->value[watched] <= cutoff && choose_leaving(e, lp)) {
        poll_stop(e);
        if (lp->size == lp->capacity) {
            lp->pivots = UINT32_MAX; // the next call starts over
            return LP_KERNEL_FULL;
        }
        if (e->stats.ticks > last_tick)
            return LP_UNFINISHED;
        compute_pivot_row(e, lp);
        u32 entering = choose_entering(e, lp);
        if (entering == NONE)
            return LP_INFEASIBLE;
        pivot_on(e, lp, entering);
    }
    return LP_OPTIMAL;
}
