// Rounding cuts on sums of a few tight rows (Marchand and Wolsey, 2001). Each further row is chosen
// to cancel the wide column that lies furthest from its bounds, as such a column spoils a rounding.
#include "engine/relaxation/cuts/cuts.h"

enum { MOST_AGGREGATED = 5 };

static const double TIGHT = 0.1, FAR = 1e-3;

typedef struct {
    Nonzero multipliers[MOST_AGGREGATED];
    u32 count;
} Aggregation;

static double relative_slack(const Relaxation *relaxation, const LpRow *row) {
    return row_slack(relaxation, row) / row->norm;
}

static bool is_aggregated(const Aggregation *sum, u32 row) {
    for (u32 i = 0; i < sum->count; i++)
        if (sum->multipliers[i].index == row)
            return true;
    return false;
}

static double coefficient_in(const Relaxation *relaxation, u32 row, u32 column) {
    EACH_ENTRY (entry, relaxation, &relaxation->rows.items[row])
        if (entry->column == column)
            return (double)entry->coefficient;
    return 0;
}

// Of the model's other tight rows with this column, a short one.
static u32 cancelling_row(Engine *e, const Aggregation *sum, u32 column) {
    const Relaxation *relaxation = e->relaxation;
    u32 best = NONE;
    double least = INFINITY;
    EACH_NONZERO (nonzero, &relaxation->simplex.columns, column) {
        u32 index = relaxation->active.items[nonzero->index];
        const LpRow *row = &relaxation->rows.items[index];
        double slack = relative_slack(relaxation, row);
        e->stats.ticks += 2;
        if (row->kind == ROW_CUT || slack > TIGHT || is_aggregated(sum, index))
            continue;
        double cost = (slack + FAR) * (double)(row->count + random_below(e, row->count + 1));
        if (cost < least) {
            least = cost;
            best = index;
        }
    }
    return best;
}

static bool aggregate_further(Engine *e, Aggregation *sum, BaseRow base) {
    const Relaxation *relaxation = e->relaxation;
    u32 column = NONE, row = NONE;
    double furthest = FAR, greatest = 0;
    for (const BaseTerm *term = base.terms; term < base.terms + base.count; term++)
        greatest = fmax(greatest, (double)abs128(term->coefficient));
    for (const BaseTerm *term = base.terms; term < base.terms + base.count; term++) {
        if (term->is_slack || term->range < 2 || term->value <= furthest ||
            (double)abs128(term->coefficient) < 1e-9 * greatest)
            continue;
        u32 found = cancelling_row(e, sum, term->index);
        if (found != NONE) {
            column = term->index;
            row = found;
            furthest = term->value;
        }
    }
    if (row == NONE)
        return false;
    double coefficient = 0;
    for (const Nonzero *y = sum->multipliers; y < sum->multipliers + sum->count; y++)
        coefficient += y->value * coefficient_in(relaxation, y->index, column);
    sum->multipliers[sum->count++] =
        (Nonzero){-coefficient / coefficient_in(relaxation, row, column), row};
    return true;
}

static bool has_fractional_column(Engine *e, const LpRow *row) {
    const Relaxation *relaxation = e->relaxation;
    e->stats.ticks += 1 + row->count / 2;
    EACH_ENTRY (entry, relaxation, row)
        if (fractionality(relaxation->point.items[entry->column]) > FAR)
            return true;
    return false;
}

static void round_from_row(Engine *e, u32 row) {
    Aggregation sum = {{{1, row}}, 1};
    for (;;) {
        BaseRow base = sum_rows(e, sum.multipliers, sum.count);
        bool has_cut = round_base_row(e, copy_base_row(e, base, 1));
        has_cut |= round_base_row(e, copy_base_row(e, base, -1));
        if (has_cut || sum.count == MOST_AGGREGATED || !aggregate_further(e, &sum, base))
            return;
    }
}

static void cover_from_row(Engine *e, u32 row) {
    BaseRow base = sum_rows(e, &(Nonzero){1, row}, 1);
    cover_base_row(e, copy_base_row(e, base, 1));
    cover_base_row(e, copy_base_row(e, base, -1));
}

// From a random row on, so that rounds that run out of time see different ones.
static void start_from_tight_rows(Engine *e, void (*separate)(Engine *, u32), u64 last_tick) {
    const Relaxation *relaxation = e->relaxation;
    u32 count = relaxation->active.size;
    u64 start = random_below(e, count);
    for (u32 turn = 0; turn < count && e->stats.ticks < last_tick; turn++) {
        u32 index = relaxation->active.items[(start + turn) % count];
        const LpRow *row = &relaxation->rows.items[index];
        if (row->kind == ROW_CUT || relative_slack(relaxation, row) > TIGHT ||
            !has_fractional_column(e, row))
            continue;
        Arena mark = e->context.scratch;
        separate(e, index);
        rewind_arena(&e->context.scratch, mark);
    }
}

void separate_mir_cuts(Engine *e, u64 last_tick) {
    start_from_tight_rows(e, round_from_row, last_tick);
}

void separate_cover_cuts(Engine *e, u64 last_tick) {
    start_from_tight_rows(e, cover_from_row, last_tick);
}
