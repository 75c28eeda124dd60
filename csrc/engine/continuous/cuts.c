// Gomory's mixed-integer cuts, for the relaxed program at the root. Any multipliers give a true
// equation, from which the cut follows; it is then weakened by far more than its rounding errors.
#include <stdlib.h>

#include "engine/continuous/propagator.h"

enum { MOST_ROUNDS = 20, CUTS_PER_ROUND = 50, LEAST_LENGTH = 100, LENGTH_SHARE = 10 };

static const long double LEAST_FRACTION = 0.01L, SAFETY = 1e-9L, NOISE = 1e-11L;
static const double LEAST_COEFFICIENT = 1e-6, LEAST_EFFICACY = 1e-4, LEAST_PROGRESS = 0.005;

// A variable of the simplex, as its distance from the nearer of its bounds.
typedef struct {
    double bound, sign;
} Shift;

typedef struct {
    long double *coefficients, *masses; // per column
    long double side, mass;
} Cut;

static Shift shift_of(Interval bounds, double value) {
    return value - bounds.lower <= bounds.upper - value ? (Shift){bounds.lower, 1}
                                                        : (Shift){bounds.upper, -1};
}

static Shift row_shift(const BoundedProgram *p, u32 row) {
    Interval sides = {p->rows->lower[row], p->rows->upper[row]};
    return shift_of(sides, simplex_value(&p->simplex, logical_of(&p->simplex, row)));
}

static Shift column_shift(const BoundedProgram *p, u32 column) {
    return shift_of(p->bounds[column], simplex_value(&p->simplex, column));
}

static bool is_whole(const BoundedProgram *p, u32 column) {
    return column < p->program->integer_count && p->program->steps[column] == 1;
}

// In the cut, of a variable with this coefficient in an equation whose side has that fraction.
static long double rounded(long double coefficient, long double fraction, bool is_integer) {
    long double part = is_integer ? coefficient - floorl(coefficient) : coefficient;
    if (is_integer && part > fraction)
        part -= 1;
    return part > 0 ? part / fraction : -part / (1 - fraction);
}

static void add_row_to(Cut *cut, const MixedRows *rows, u32 row, long double factor) {
    EACH_PLACE (place, rows, row) {
        cut->coefficients[rows->columns[place]] += factor * rows->coefficients[place];
        cut->masses[rows->columns[place]] += fabsl(factor * rows->coefficients[place]);
    }
}

static void add_to_side(Cut *cut, long double term) {
    cut->side += term;
    cut->mass += fabsl(term);
}

static bool takes_part(const BoundedProgram *p, const SparseVector *y, u32 row) {
    double scale = p->simplex.variables.items[logical_of(&p->simplex, row)].scale;
    return fabs(y->values[row]) * scale > NOISE && is_in_force(p, row);
}

// Makes `cut` an inequality: its terms are at least its side. False if there is none.
static bool derive(BoundedProgram *p, u32 basic, Cut *cut) {
    const SparseVector *y = tableau_multipliers(&p->simplex, basic);
    u32 count = p->program->column_count;
    EACH_INDEX (row, y) {
        if (!takes_part(p, y, row))
            continue;
        add_row_to(cut, p->rows, row, y->values[row]);
        add_to_side(cut, (long double)y->values[row] * row_shift(p, row).bound);
    }
    for (u32 column = 0; column < count; column++) {
        double bound = column_shift(p, column).bound;
        if (isinf(bound) && fabsl(cut->coefficients[column]) <= NOISE * cut->masses[column])
            cut->coefficients[column] = 0;
        if (cut->coefficients[column] != 0)
            add_to_side(cut, -cut->coefficients[column] * bound);
    }
    long double fraction = cut->side - floorl(cut->side);
    if (!(fminl(fraction, 1 - fraction) > LEAST_FRACTION && SAFETY * cut->mass < LEAST_FRACTION))
        return false;
    cut->side = 1;
    for (u32 column = 0; column < count; column++) {
        Shift shift = column_shift(p, column);
        long double *coefficient = &cut->coefficients[column];
        if (*coefficient == 0)
            continue;
        bool is_fixed = p->bounds[column].lower == p->bounds[column].upper;
        *coefficient = is_fixed ? 0
                                : shift.sign * rounded(shift.sign * *coefficient, fraction,
                                                       is_whole(p, column));
        add_to_side(cut, *coefficient * shift.bound);
    }
    EACH_INDEX (row, y) {
        if (!takes_part(p, y, row) || p->rows->lower[row] == p->rows->upper[row])
            continue;
        Shift shift = row_shift(p, row);
        long double factor = shift.sign * rounded(-shift.sign * y->values[row], fraction, false);
        add_row_to(cut, p->rows, row, factor);
        add_to_side(cut, factor * shift.bound);
    }
    return true;
}

// Charges small terms to the side. Returns the number of the others, or 0 if the cut is no good.
static u32 tidy(const BoundedProgram *p, Cut *cut, Nonzero *entries) {
    long double largest = 0, activity = 0, squares = 0;
    for (u32 column = 0; column < p->program->column_count; column++)
        largest = fmaxl(largest, fabsl(cut->coefficients[column]));
    u32 count = 0;
    for (u32 column = 0; column < p->program->column_count; column++) {
        long double a = cut->coefficients[column];
        double most = a > 0 ? p->bounds[column].upper : p->bounds[column].lower;
        if (a == 0 || (isinf(most) && fabsl(a) <= NOISE * cut->masses[column]))
            continue;
        if (fabsl(a) < LEAST_COEFFICIENT * largest) {
            add_to_side(cut, -a * most);
            continue;
        }
        entries[count++] = (Nonzero){(double)a, column};
        activity += a * simplex_value(&p->simplex, column);
        squares += a * a;
    }
    cut->side -= SAFETY * (cut->mass + 1);
    bool is_short = count <= LEAST_LENGTH + p->program->column_count / LENGTH_SHARE;
    return is_short && cut->side - activity > LEAST_EFFICACY * sqrtl(squares) ? count : 0;
}

static void append_row(Engine *e, RowStore *store, const Nonzero *entries, u32 count,
                       Interval sides, i32 condition) {
    if (!store->starts.size)
        VEC_PUSH(e, store->starts, 0);
    for (u32 i = 0; i < count; i++) {
        VEC_PUSH(e, store->columns, entries[i].index);
        VEC_PUSH(e, store->coefficients, entries[i].value);
    }
    VEC_PUSH(e, store->starts, store->columns.size);
    VEC_PUSH(e, store->lower, sides.lower);
    VEC_PUSH(e, store->upper, sides.upper);
    VEC_PUSH(e, store->conditions, condition);
    VEC_PUSH(e, store->is_strict, 0); // a relaxation may do without
    store->rows = (MixedRows){
        store->lower.size,  store->starts.items, store->columns.items,    store->coefficients.items,
        store->lower.items, store->upper.items,  store->conditions.items, store->is_strict.items};
}

static u32 list_entries(const MixedRows *rows, u32 row, Nonzero *entries) {
    u32 count = 0;
    EACH_PLACE (place, rows, row)
        entries[count++] = (Nonzero){rows->coefficients[place], rows->columns[place]};
    return count;
}

static void copy_row(Engine *e, RowStore *store, const MixedRows *rows, u32 row, Nonzero *entries) {
    append_row(e, store, entries, list_entries(rows, row, entries),
               (Interval){rows->lower[row], rows->upper[row]}, rows->conditions[row]);
}

// They join the store at once, and the simplex after the round. Returns their number.
static u32 separate_cuts_of_round(Engine *e, Mixed *self, u32 round, Nonzero *entries) {
    BoundedProgram *p = &self->relaxed;
    u32 found = 0, columns = p->program->column_count, integers = p->program->integer_count;
    for (u32 i = 0; i < integers && found < CUTS_PER_ROUND; i++) {
        u32 column = (i + round * CUTS_PER_ROUND) % integers;
        double value = simplex_value(&p->simplex, column);
        if (!is_whole(p, column) || !is_basic(&p->simplex, column) ||
            fabs(value - rint(value)) < LEAST_FRACTION)
            continue;
        memset(p->slopes, 0, columns * sizeof *p->slopes);
        memset(p->masses, 0, columns * sizeof *p->masses);
        Cut cut = {p->slopes, p->masses, 0, 0};
        u32 count = derive(p, column, &cut) ? tidy(p, &cut, entries) : 0;
        e->stats.ticks += 10 * (u64)columns;
        if (count)
            append_row(e, &self->store, entries, count, (Interval){(double)cut.side, INFINITY}, 0);
        found += count > 0;
    }
    return found;
}

static void activate_cuts(Engine *e, Mixed *self, Nonzero *entries) {
    BoundedProgram *p = &self->relaxed;
    for (u32 row = p->places.size; row < p->rows->count; row++) {
        u32 count = list_entries(p->rows, row, entries);
        Interval sides = finite_sides(p, row, p->program->box);
        add_simplex_row(&p->simplex, entries, count, sides.lower, sides.upper);
        VEC_PUSH(e, p->places, row);
    }
}

static void drop_slack_cuts(Engine *e, Mixed *self, Nonzero *entries) {
    BoundedProgram *p = &self->relaxed;
    bool *is_dropped = SCRATCH(e, bool, p->rows->count);
    free_rows(&self->spare);
    for (u32 row = 0; row < p->rows->count; row++) {
        is_dropped[row] = row >= p->program->relaxed_rows.count &&
                          is_basic(&p->simplex, logical_of(&p->simplex, row));
        if (!is_dropped[row])
            copy_row(e, &self->spare, p->rows, row, entries);
    }
    delete_simplex_rows(&p->simplex, is_dropped);
    RowStore old = self->store;
    self->store = self->spare;
    self->spare = old;
    p->places.size = p->rows->count;
}

void add_root_cuts(Engine *e, Mixed *self) {
    assert(e->level == 0 && self->has_point);
    BoundedProgram *p = &self->relaxed;
    if (!p->rows->count)
        return;
    Nonzero *entries = SCRATCH(e, Nonzero, p->program->column_count);
    for (u32 row = 0; row < p->rows->count; row++)
        copy_row(e, &self->store, p->rows, row, entries);
    p->rows = &self->store.rows;
    double first = simplex_objective(&p->simplex), last = first;
    for (u32 round = 0, idle = 0; round < MOST_ROUNDS && idle < 3; round++) {
        if (!separate_cuts_of_round(e, self, round, entries))
            return;
        activate_cuts(e, self, entries);
        if (solve_relaxed(e, self) != SIMPLEX_OPTIMAL)
            return;
        drop_slack_cuts(e, self, entries);
        if (solve_relaxed(e, self) != SIMPLEX_OPTIMAL)
            return;
        double bound = simplex_objective(&p->simplex);
        idle = bound - last > LEAST_PROGRESS * (bound - first) ? 0 : idle + 1;
        last = bound;
    }
}

void free_rows(RowStore *store) {
    void *blocks[] = {store->starts.items,   store->columns.items, store->coefficients.items,
                      store->lower.items,    store->upper.items,   store->conditions.items,
                      store->is_strict.items};
    for (u32 i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
    *store = (RowStore){0};
}
