// Gaussian elimination of the nucleus. Among the entries that are large in their column, the pivot
// is one that can cause the least fill-in (Markowitz, 1957), of a few short lines (Zlatev, 1980).
// The values are kept by column; the rows hold only the pattern.
#include "engine/simplex/factor.h"

enum { LINES_SEARCHED = 4 };

static const double PIVOT_THRESHOLD = 0.1;

static void link_line(Buckets *buckets, u32 line, u32 length) {
    u32 next = buckets->next.items[line] = buckets->first.items[length];
    buckets->previous.items[line] = NONE;
    buckets->first.items[length] = line;
    if (next != NONE)
        buckets->previous.items[next] = line;
}

static void unlink_line(Buckets *buckets, u32 line, u32 length) {
    u32 next = buckets->next.items[line], previous = buckets->previous.items[line];
    *(previous == NONE ? &buckets->first.items[length] : &buckets->next.items[previous]) = next;
    if (next != NONE)
        buckets->previous.items[next] = previous;
}

static void fill_buckets(Factor *factor, Buckets *buckets, const SparseMatrix *matrix) {
    VEC_FILL(factor->owner, buckets->first, factor->size + 1, 0xff);
    VEC_RESERVE(factor->owner, buckets->next, factor->size);
    VEC_RESERVE(factor->owner, buckets->previous, factor->size);
    for (u32 line = 0; line < factor->size; line++)
        if (line_length(matrix, line))
            link_line(buckets, line, line_length(matrix, line));
}

typedef struct {
    Triplet entry;
    u64 fill; // at most; UINT64_MAX while there is no entry
} Candidate;

// Offers the column's entry in this row, or all of them for NONE.
static void offer_pivots(Factor *factor, Candidate *best, u32 position, u32 row) {
    const Elimination *active = &factor->elimination;
    u64 others = line_length(&active->columns, position) - 1;
    if (row != NONE && others * (line_length(&active->rows, row) - 1) >= best->fill)
        return;
    double least = SINGULARITY_TOLERANCE;
    EACH_NONZERO (nonzero, &active->columns, position)
        if (PIVOT_THRESHOLD * fabs(nonzero->value) > least)
            least = PIVOT_THRESHOLD * fabs(nonzero->value);
    EACH_NONZERO (nonzero, &active->columns, position) {
        if ((row != NONE && nonzero->index != row) || fabs(nonzero->value) < least)
            continue;
        u64 fill = others * (line_length(&active->rows, nonzero->index) - 1);
        if (fill < best->fill ||
            (fill == best->fill && fabs(nonzero->value) > fabs(best->entry.value)))
            *best = (Candidate){{nonzero->value, nonzero->index, position}, fill};
    }
    factor->work += 8 + 2 * others;
}

static bool is_good_enough(Candidate best, u32 length, u32 *searched) {
    return best.fill != UINT64_MAX &&
           (++*searched >= LINES_SEARCHED || best.fill <= (u64)(length - 1) * (length - 1));
}

static Candidate find_pivot(Factor *factor) {
    const Elimination *active = &factor->elimination;
    const Buckets *columns = &active->column_buckets, *rows = &active->row_buckets;
    Candidate best = {.fill = UINT64_MAX};
    u32 searched = 0;
    for (u32 length = 1; length <= factor->size - factor->rank_row.size; length++) {
        for (u32 at = columns->first.items[length]; at != NONE; at = columns->next.items[at]) {
            offer_pivots(factor, &best, at, NONE);
            if (is_good_enough(best, length, &searched))
                return best;
        }
        for (u32 at = rows->first.items[length]; at != NONE; at = rows->next.items[at]) {
            EACH_NONZERO (nonzero, &active->rows, at)
                offer_pivots(factor, &best, nonzero->index, at);
            if (is_good_enough(best, length, &searched))
                return best;
        }
    }
    return best;
}

static void remove_from_row(Factor *factor, u32 row, u32 position) {
    SparseMatrix *rows = &factor->elimination.rows;
    factor->work += 4 + line_length(rows, row) / 4;
    remove_nonzero(rows, row, find_nonzero(rows, row, position));
}

// Subtracts from a column the multipliers, from `first` on in L, times its entry in the pivot row.
static void update_column(Factor *factor, u32 position, double entry, u32 first) {
    Elimination *active = &factor->elimination;
    SparseMatrix *columns = &active->columns;
    factor->work += 12 + 2 * (u64)(line_length(columns, position) + active->lower.size - first);
    for (u32 i = line_length(columns, position); i--;) {
        Nonzero *nonzero = line_start(columns, position) + i;
        u32 row = nonzero->index, multiplier = active->multiplier_of.items[row];
        if (multiplier == NONE)
            continue;
        active->updated_in.items[row] = position;
        nonzero->value -= active->lower.items[multiplier].value * entry;
        if (fabs(nonzero->value) < DROP_TOLERANCE) {
            remove_nonzero(columns, position, nonzero);
            remove_from_row(factor, row, position);
        }
    }
    for (u32 i = first; i < active->lower.size; i++) {
        Triplet multiplier = active->lower.items[i];
        if (active->updated_in.items[multiplier.row] == position)
            continue;
        Nonzero fill = {-multiplier.value * entry, multiplier.row};
        append_nonzero(factor->owner, columns, position, fill);
        append_nonzero(factor->owner, &active->rows, multiplier.row, (Nonzero){0, position});
    }
}

static void eliminate(Factor *factor, Triplet pivot) {
    Elimination *active = &factor->elimination;
    SparseMatrix *columns = &active->columns, *rows = &active->rows;
    record_pivot(factor, pivot.row, pivot.position, pivot.value);
    unlink_line(&active->column_buckets, pivot.position, line_length(columns, pivot.position));
    u32 first = active->lower.size;
    EACH_NONZERO (nonzero, columns, pivot.position) {
        u32 row = nonzero->index;
        unlink_line(&active->row_buckets, row, line_length(rows, row));
        remove_from_row(factor, row, pivot.position);
        if (row == pivot.row)
            continue;
        active->multiplier_of.items[row] = active->lower.size;
        active->updated_in.items[row] = NONE;
        VEC_PUSH(factor->owner, active->lower,
                 (Triplet){nonzero->value / pivot.value, row, pivot.position});
    }
    for (u32 i = 0; i < line_length(rows, pivot.row); i++) {
        u32 position = line_start(rows, pivot.row)[i].index;
        unlink_line(&active->column_buckets, position, line_length(columns, position));
        Nonzero *in_pivot_row = find_nonzero(columns, position, pivot.row);
        double entry = in_pivot_row->value;
        remove_nonzero(columns, position, in_pivot_row);
        VEC_PUSH(factor->owner, active->upper, (Triplet){entry, pivot.row, position});
        update_column(factor, position, entry, first);
        link_line(&active->column_buckets, position, line_length(columns, position));
    }
    for (u32 i = first; i < active->lower.size; i++) {
        u32 row = active->lower.items[i].row;
        active->multiplier_of.items[row] = NONE;
        link_line(&active->row_buckets, row, line_length(rows, row));
    }
}

void eliminate_nucleus(Factor *factor) {
    Elimination *active = &factor->elimination;
    fill_buckets(factor, &active->column_buckets, &active->columns);
    fill_buckets(factor, &active->row_buckets, &active->rows);
    VEC_FILL(factor->owner, active->multiplier_of, factor->size, 0xff);
    VEC_RESERVE(factor->owner, active->updated_in, factor->size);
    for (Candidate pivot; (pivot = find_pivot(factor)).fill != UINT64_MAX;) {
        poll_stop(factor->owner);
        eliminate(factor, pivot.entry);
    }
}
