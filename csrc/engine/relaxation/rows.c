// From inequalities to the rows and columns of a linear program.
#include <math.h>
#include <stdlib.h>

#include "engine/core/engine.h"
#include "engine/core/sum.h"
#include "engine/relaxation/relaxation.h"

static const i64 LARGEST_SPAN = (i64)1 << 46;
// Random costs break the ties that stall a dual simplex. Together they are worth about so many
// units of the objective, or such a share of its range.
static const double NOISE = 0.02, NOISE_SHARE = 1e-6;

bool has_too_many_entries(const Engine *e) {
    return e->relaxation->entries.size > e->relaxation->most_entries;
}

static u32 *column_cell(const Engine *e, Operand x) {
    return is_literal(x) ? &e->relaxation->boolean_columns[x.literal >> 1]
                         : &e->relaxation->integer_columns[x.view.var >> 1];
}

bool has_column(const Engine *e, Operand x) {
    return *column_cell(e, x);
}

static u32 column_of(Engine *e, Operand x) {
    u32 *cell = column_cell(e, x);
    if (!*cell) {
        i64 origin = operand_lb(e, x);
        VEC_PUSH(e, e->relaxation->columns, (LpColumn){x, origin, operand_ub(e, x) - origin});
        *cell = e->relaxation->columns.size;
    }
    return *cell - 1;
}

// For a normalised sum. Its first coefficient is made positive, so that an equation's halves match.
static void store_row(Engine *e, Sum sum, i64 slack, i64 span) {
    assert(sum.count > 0 && 0 <= slack && slack < span);
    Relaxation *relaxation = e->relaxation;
    LpRow row = {.span = span, .first = relaxation->entries.size, .count = sum.count};
    bool is_flipped = sum.items[0].subject & 1;
    i64 least = 0;
    for (u32 i = 0; i < sum.count; i++) {
        Summand positive = sum.items[i];
        positive.subject &= ~1U;
        u32 column = column_of(e, summand_operand(positive));
        i64 coefficient = (i64)positive.coefficient;
        coefficient = (sum.items[i].subject & 1) != is_flipped ? -coefficient : coefficient;
        VEC_PUSH(e, relaxation->entries, (RowEntry){coefficient, column});
        i64 reach = coefficient * relaxation->columns.items[column].width;
        least += min64(reach, 0);
        row.norm += (double)reach * (double)reach;
        row.hash = scramble(scramble(row.hash + column + 1) + (u64)coefficient);
    }
    row.norm = sqrt(row.norm);
    row.lower = is_flipped ? least + span - slack : least;
    row.upper = is_flipped ? least + span : least + slack;
    VEC_PUSH(e, relaxation->rows, row);
}

static void take_row(Engine *e, Sum sum, Lit enabled) {
    if (is_false(e, enabled) || has_too_many_entries(e))
        return;
    poll_stop(e);
    e->stats.ticks += 10 + 10 * (u64)sum.count;
    normalize_sum(e, &sum);
    SumBounds bounds = sum_bounds(e, sum);
    if (bounds.greatest <= 0 || bounds.least > 0 || bounds.greatest - bounds.least > LARGEST_SPAN)
        return;
    if (!is_true(e, enabled)) {
        sum_add_literal(e, &sum, bounds.greatest, enabled);
        sum.constant -= bounds.greatest;
        normalize_sum(e, &sum);
        bounds = sum_bounds(e, sum);
    }
    if (bounds.greatest > 0 && bounds.least <= 0)
        store_row(e, sum, (i64)-bounds.least, (i64)(bounds.greatest - bounds.least));
}

void start_rows(Engine *e, u32 most_entries) {
    Relaxation *relaxation = e->relaxation = ALLOCATE(e, Relaxation, 1);
    on_free(e, free_relaxation);
    e->row_sink = take_row;
    relaxation->boolean_columns = SCRATCH(e, u32, e->bool_count);
    relaxation->integer_columns = SCRATCH(e, u32, e->int_count);
    relaxation->most_entries = most_entries;
}

static int by_hash(const void *a, const void *b) {
    const LpRow *left = a;
    const LpRow *right = b;
    if (left->hash != right->hash)
        return left->hash < right->hash ? -1 : 1;
    return (left->first > right->first) - (left->first < right->first);
}

static bool have_same_entries(const Relaxation *relaxation, const LpRow *a, const LpRow *b) {
    if (a->hash != b->hash || a->count != b->count)
        return false;
    const RowEntry *left = relaxation->entries.items + a->first;
    const RowEntry *right = relaxation->entries.items + b->first;
    for (u32 i = 0; i < a->count; i++)
        if (left[i].column != right[i].column || left[i].coefficient != right[i].coefficient)
            return false;
    return true;
}

static void merge_rows(Engine *e, Relaxation *relaxation) {
    LpRow *rows = relaxation->rows.items;
    qsort(rows, relaxation->rows.size, sizeof(LpRow), by_hash);
    u32 count = 1;
    for (u32 i = 1; i < relaxation->rows.size; i++) {
        LpRow *last = &rows[count - 1];
        if (!have_same_entries(relaxation, last, &rows[i])) {
            rows[count++] = rows[i];
            continue;
        }
        last->lower = max64(last->lower, rows[i].lower);
        last->upper = min64(last->upper, rows[i].upper);
        if (last->lower > last->upper)
            exhaust(e);
    }
    relaxation->rows.size = count;
}

static void fill_cells(Engine *e, Relaxation *relaxation) {
    Simplex *lp = &relaxation->simplex;
    u32 count = lp->column_count + lp->row_count;
    u32 *ends = lp->starts = ALLOCATE(e, u32, (size_t)count + 1);
    for (u32 r = 0; r < lp->row_count; r++) {
        LpRow row = relaxation->rows.items[r];
        ends[lp->column_count + r] = row.count;
        for (u32 i = row.first; i < row.first + row.count; i++)
            ends[relaxation->entries.items[i].column]++;
    }
    for (u32 variable = 1; variable <= count; variable++)
        ends[variable] += ends[variable - 1];
    lp->cells = ALLOCATE(e, Cell, ends[count]);
    for (u32 variable = lp->column_count; variable < count; variable++) {
        LpRow row = relaxation->rows.items[variable - lp->column_count];
        for (u32 i = row.first; i < row.first + row.count; i++) {
            RowEntry entry = relaxation->entries.items[i];
            i64 reach = entry.coefficient * relaxation->columns.items[entry.column].width;
            lp->cells[--ends[variable]] = (Cell){(double)reach / row.norm, entry.column};
            lp->cells[--ends[entry.column]] = (Cell){(double)reach / row.norm, variable};
        }
        lp->lower[variable] = (double)row.lower / row.norm;
        lp->upper[variable] = (double)row.upper / row.norm;
    }
}

static void set_costs(const Engine *e, Relaxation *relaxation, bool is_maximized) {
    Simplex *lp = &relaxation->simplex;
    double width = (double)relaxation->columns.items[relaxation->objective].width;
    double noise = fmax(NOISE, NOISE_SHARE * width) / lp->column_count;
    for (u32 column = 0; column < lp->column_count; column++) {
        lp->upper[column] = 1;
        lp->cost[column] = noise * (0.5 + ldexp((double)scramble(column + 1), -64));
        // A start near a solution breaks few rows, which keeps the kernel small.
        LpColumn x = relaxation->columns.items[column];
        if (e->has_solution && best_value(e, x.operand) > x.origin + x.width / 2)
            lp->cost[column] = -lp->cost[column];
    }
    lp->cost[relaxation->objective] = is_maximized ? -width : width;
}

void finish_rows(Engine *e) {
    Relaxation *relaxation = e->relaxation;
    Operand objective = e->objective.operand;
    if (has_too_many_entries(e) || !has_column(e, objective))
        return;
    relaxation->objective = *column_cell(e, objective) - 1;
    merge_rows(e, relaxation);
    Simplex *lp = &relaxation->simplex;
    lp->column_count = relaxation->columns.size;
    lp->row_count = relaxation->rows.size;
    size_t count = (size_t)lp->column_count + lp->row_count;
    lp->lower = ALLOCATE(e, double, count);
    lp->upper = ALLOCATE(e, double, count);
    lp->cost = ALLOCATE(e, double, count);
    fill_cells(e, relaxation);
    set_costs(e, relaxation, objective.view.var & 1);
    prepare_simplex(e, lp);
    relaxation->combined = ALLOCATE(e, i64, lp->column_count);
    relaxation->terms = ALLOCATE(e, CertifiedTerm, lp->column_count);
    relaxation->is_usable = true;
}
