// The pool of rows.
#include <stdlib.h>

#include "engine/relaxation/relaxation.h"

static const double LEAST_CUT_EFFICACY = 1e-5;

double row_activity(const Relaxation *relaxation, const LpRow *row) {
    double activity = 0;
    EACH_ENTRY (entry, relaxation, row)
        activity += (double)entry->coefficient * relaxation->point.items[entry->column];
    return activity;
}

double row_efficacy(const Relaxation *relaxation, const LpRow *row) {
    double activity = row_activity(relaxation, row);
    double above = activity - (double)row->upper, below = (double)row->lower - activity;
    return (above > below ? above : below) / row->norm;
}

// The same for any order of the entries, and for their negation.
static u64 hash_row(const Relaxation *relaxation, const LpRow *row) {
    u64 hash = 0;
    EACH_ENTRY (entry, relaxation, row)
        hash += scramble(extend_hash(entry->column + 1, (u64)llabs(entry->coefficient)));
    return hash;
}

// 1 or -1 if the row is that multiple of the combination over `divisor`; otherwise 0.
static i64 ratio_to_combination(const Relaxation *relaxation, const LpRow *row, i64 divisor) {
    const i128 *coefficients = relaxation->combination.coefficients.items;
    RowEntry first = relaxation->entries.items[row->first];
    i64 sign = (first.coefficient > 0) == (coefficients[first.column] > 0) ? 1 : -1;
    EACH_ENTRY (entry, relaxation, row)
        if (coefficients[entry->column] != (i128)sign * divisor * entry->coefficient)
            return 0;
    return sign;
}

static void grow_row_table(Engine *e) {
    Relaxation *relaxation = e->relaxation;
    IndexVec *table = &relaxation->row_table;
    u32 size = table->size ? 4 * table->size : 1024;
    VEC_FILL(e, *table, size, 0xff);
    for (u32 row = 0; row < relaxation->rows.size; row++) {
        u32 at = hash_row(relaxation, &relaxation->rows.items[row]) & (size - 1);
        while (table->items[at] != NONE)
            at = (at + 1) & (size - 1);
        table->items[at] = row;
    }
}

// Gives its bounds to a row with the same entries, as the other half of an equation has. Without
// one, it is entered in the table.
static bool merge_row(Engine *e, const LpRow *row, i64 divisor) {
    Relaxation *relaxation = e->relaxation;
    if (2 * relaxation->rows.size >= relaxation->row_table.size)
        grow_row_table(e);
    u32 *table = relaxation->row_table.items, mask = relaxation->row_table.size - 1;
    u32 at = hash_row(relaxation, row) & mask;
    for (; table[at] != NONE; at = (at + 1) & mask) {
        LpRow *twin = &relaxation->rows.items[table[at]];
        i64 sign = twin->count == row->count ? ratio_to_combination(relaxation, twin, divisor) : 0;
        if (!sign)
            continue;
        twin->lower = max64(twin->lower, sign > 0 ? row->lower : -row->upper);
        twin->upper = min64(twin->upper, sign > 0 ? row->upper : -row->lower);
        if (twin->lower > twin->upper)
            exhaust(e);
        if (row->kind == ROW_EAGER || twin->lower == twin->upper)
            twin->kind = ROW_EAGER;
        return true;
    }
    table[at] = relaxation->rows.size;
    return false;
}

// Of the combination's coefficients. 0 if there is none, or if one is too large.
static i64 combination_divisor(const Combination *sum) {
    i64 divisor = 0;
    VEC_EACH (column, sum->support) {
        i128 magnitude = abs128(sum->coefficients.items[*column]);
        if (magnitude > NARROW_LIMIT)
            return 0;
        divisor = divisor == 1 ? 1 : common_divisor(divisor, (i64)magnitude);
    }
    return divisor;
}

// Appends the entries, and describes them. False if the row is too wide, or cannot be violated. A
// row that cannot hold is weakened until it can: propagation or the simplex will see the rest.
static bool write_row(Engine *e, LpRow *row, i64 divisor, bool is_equation) {
    Relaxation *relaxation = e->relaxation;
    const Combination *sum = &relaxation->combination;
    i128 least = 0, greatest = 0;
    VEC_EACH (column, sum->support) {
        i64 coefficient = (i64)sum->coefficients.items[*column] / divisor;
        if (!coefficient)
            continue;
        VEC_PUSH(e, relaxation->entries, (RowEntry){coefficient, *column});
        *(coefficient < 0 ? &least : &greatest) +=
            (i128)coefficient * relaxation->columns.items[*column].width;
        row->norm += (double)coefficient * (double)coefficient;
        if (greatest - least > LARGEST_SPAN)
            return false;
    }
    i128 upper = max128(floor_div(sum->limit, divisor), least);
    i128 lower = is_equation ? min128(ceil_div(sum->limit, divisor), greatest) : least;
    row->upper = (i64)min128(upper, greatest);
    row->lower = (i64)min128(max128(lower, least), row->upper);
    row->span = (i64)(greatest - least);
    row->count = relaxation->entries.size - row->first;
    row->norm = sqrt(row->norm);
    return row->lower > least || row->upper < greatest;
}

bool store_row(Engine *e, RowKind kind, bool is_equation) {
    Relaxation *relaxation = e->relaxation;
    Combination *sum = &relaxation->combination;
    assert((kind == ROW_CUT) == relaxation->is_built);
    e->stats.ticks += 20 + 4 * (u64)sum->support.size;
    LpRow row = {.first = relaxation->entries.size, .place = NONE, .kind = kind};
    sum->is_spoilt |= kind == ROW_CUT && is_pool_full(relaxation);
    i64 divisor = sum->is_spoilt ? 0 : combination_divisor(sum);
    if (divisor && has_debug_solution(e))
        check_debug_combination(e, is_equation, kind == ROW_CUT ? "a cut" : "a row of the LP");
    bool is_kept = divisor && write_row(e, &row, divisor, is_equation) &&
                   (kind == ROW_CUT ? row_efficacy(relaxation, &row) > LEAST_CUT_EFFICACY
                                    : !merge_row(e, &row, divisor));
    clear_combination(sum);
    if (is_kept)
        VEC_PUSH(e, relaxation->rows, row);
    else
        relaxation->entries.size = row.first;
    relaxation->counts.rows = relaxation->rows.size;
    return is_kept;
}

void forget_inactive_cuts(Relaxation *relaxation) {
    if (relaxation->first_cut == relaxation->rows.size)
        return;
    LpRow *rows = relaxation->rows.items;
    RowEntry *entries = relaxation->entries.items;
    u32 kept = relaxation->first_cut, end = rows[kept].first;
    for (u32 i = kept; i < relaxation->rows.size; i++) {
        LpRow row = rows[i];
        if (row.place == NONE)
            continue;
        memmove(entries + end, entries + row.first, row.count * sizeof(RowEntry));
        row.first = end;
        end += row.count;
        relaxation->active.items[row.place] = kept;
        rows[kept++] = row;
    }
    relaxation->counts.rows = relaxation->rows.size = kept;
    relaxation->entries.size = end;
}
