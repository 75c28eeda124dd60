// Factorisation. Most of a simplex basis is triangular already, so singleton columns and rows are
// pivoted on first, and only the nucleus that remains needs elimination (Suhl and Suhl, 1990).
#include "engine/simplex/factor.h"

#include <stdlib.h>

void record_pivot(Factor *factor, u32 row, u32 position, double value) {
    u32 rank = factor->rank_row.size;
    assert(factor->row_rank.items[row] == NONE && factor->position_rank.items[position] == NONE);
    factor->row_rank.items[row] = factor->position_rank.items[position] = rank;
    VEC_PUSH(factor->owner, factor->rank_row, row);
    VEC_PUSH(factor->owner, factor->rank_position, position);
    VEC_PUSH(factor->owner, factor->inverse_pivots, 1 / value);
}

static void load_basis(Factor *factor, const SparseMatrix *matrix, const u32 *basic) {
    Owner *owner = factor->owner;
    Elimination *active = &factor->elimination;
    u32 column_count = matrix->lines.size;
    for (u32 position = 0; position < factor->size; position++)
        if (basic[position] >= column_count)
            record_pivot(factor, basic[position] - column_count, position, -1);
    reset_matrix(owner, &active->columns, 0);
    for (u32 position = 0; position < factor->size; position++) {
        u32 column = basic[position];
        add_line(owner, &active->columns, column < column_count ? line_length(matrix, column) : 0);
        if (column >= column_count)
            continue;
        EACH_NONZERO (nonzero, matrix, column) {
            if (factor->row_rank.items[nonzero->index] == NONE)
                append_nonzero(owner, &active->columns, position, *nonzero);
            else
                VEC_PUSH(owner, active->upper, (Triplet){nonzero->value, nonzero->index, position});
        }
    }
    transpose_matrix(owner, &active->columns, &active->rows, factor->size);
}

// The matrix as seen from its columns, or from its rows.
typedef struct {
    SparseMatrix *lines;
    const u32 *ranks;
} Side;

// Removes what has been pivoted on.
static void drop_pivoted(Side side, Side across) {
    for (u32 line = 0; line < side.lines->lines.size; line++) {
        Nonzero *kept = line_start(side.lines, line);
        if (side.ranks[line] == NONE)
            EACH_NONZERO (nonzero, side.lines, line)
                if (across.ranks[nonzero->index] == NONE)
                    *kept++ = *nonzero;
        side.lines->lines.items[line].count = (u32)(kept - line_start(side.lines, line));
    }
}

// A singleton column gives its pivot's row to U, and a singleton row its pivot's column to L.
static void pivot_on_singletons(Factor *factor, Side side, Side across, bool are_columns) {
    Owner *owner = factor->owner;
    Elimination *active = &factor->elimination;
    VEC_FILL(owner, active->lengths, factor->size, 0);
    u32 *lengths = active->lengths.items;
    active->singletons.size = 0;
    for (u32 line = 0; line < factor->size; line++)
        if ((lengths[line] = line_length(side.lines, line)) == 1)
            VEC_PUSH(owner, active->singletons, line);
    for (u32 i = 0; i < active->singletons.size; i++) {
        u32 line = active->singletons.items[i];
        if (lengths[line] != 1)
            continue;
        const Nonzero *pivot = line_start(side.lines, line);
        while (across.ranks[pivot->index] != NONE)
            pivot++;
        if (fabs(pivot->value) < SINGULARITY_TOLERANCE)
            continue;
        u32 row = are_columns ? pivot->index : line, position = are_columns ? line : pivot->index;
        record_pivot(factor, row, position, pivot->value);
        EACH_NONZERO (other, across.lines, pivot->index) {
            if (side.ranks[other->index] != NONE)
                continue;
            if (are_columns)
                VEC_PUSH(owner, active->upper, (Triplet){other->value, row, other->index});
            else
                VEC_PUSH(owner, active->lower,
                         (Triplet){other->value / pivot->value, other->index, position});
            if (--lengths[other->index] == 1)
                VEC_PUSH(owner, active->singletons, other->index);
        }
    }
    drop_pivoted(side, across);
    drop_pivoted(across, side);
}

static void store_triangle(Factor *factor, TripletVec triplets, SparseMatrix *columns,
                           SparseMatrix *rows) {
    Owner *owner = factor->owner;
    reset_matrix(owner, columns, factor->size);
    VEC_EACH (triplet, triplets)
        columns->lines.items[factor->position_rank.items[triplet->position]].capacity++;
    lay_out_lines(owner, columns);
    VEC_EACH (triplet, triplets)
        append_nonzero(owner, columns, factor->position_rank.items[triplet->position],
                       (Nonzero){triplet->value, factor->row_rank.items[triplet->row]});
    transpose_matrix(owner, columns, rows, factor->size);
    factor->work += 8 * (u64)triplets.size;
}

bool factorize_basis(Factor *factor, const SparseMatrix *matrix, const u32 *basic, u32 size) {
    Owner *owner = factor->owner;
    Elimination *active = &factor->elimination;
    factor->size = size;
    factor->updates = 0;
    factor->update_nonzeros = 0;
    factor->rank_row.size = factor->rank_position.size = factor->inverse_pivots.size = 0;
    active->lower.size = active->upper.size = 0;
    VEC_FILL(owner, factor->row_rank, size, 0xff);
    VEC_FILL(owner, factor->position_rank, size, 0xff);

    load_basis(factor, matrix, basic);
    factor->work += 30 * (u64)size + 8 * (u64)active->rows.nonzeros.size;
    Side columns = {&active->columns, factor->position_rank.items};
    Side rows = {&active->rows, factor->row_rank.items};
    pivot_on_singletons(factor, columns, rows, true);
    pivot_on_singletons(factor, rows, columns, false);
    if (factor->rank_row.size < size)
        eliminate_nucleus(factor);
    if (factor->rank_row.size < size)
        return false;

    store_triangle(factor, active->lower, &factor->lower_columns, &factor->lower_rows);
    store_triangle(factor, active->upper, &factor->upper_columns, &factor->upper_rows);
    reset_matrix(owner, &factor->etas, 0);
    VEC_FILL(owner, factor->values, size + MOST_UPDATES, 0);
    VEC_FILL(owner, factor->marks, (size + MOST_UPDATES) / 64 + 1, 0);
    return true;
}

static void free_buckets(Buckets *buckets) {
    free(buckets->first.items);
    free(buckets->next.items);
    free(buckets->previous.items);
}

static void free_elimination(Elimination *active) {
    free_matrix(&active->columns);
    free_matrix(&active->rows);
    free(active->lower.items);
    free(active->upper.items);
    free(active->lengths.items);
    free(active->singletons.items);
    free_buckets(&active->column_buckets);
    free_buckets(&active->row_buckets);
    free(active->multiplier_of.items);
    free(active->updated_in.items);
}

void free_factor(Factor *factor) {
    free(factor->row_rank.items);
    free(factor->position_rank.items);
    free(factor->rank_row.items);
    free(factor->rank_position.items);
    free(factor->inverse_pivots.items);
    free_matrix(&factor->lower_columns);
    free_matrix(&factor->lower_rows);
    free_matrix(&factor->upper_columns);
    free_matrix(&factor->upper_rows);
    free_matrix(&factor->etas);
    free(factor->values.items);
    free(factor->marks.items);
    free(factor->spike.items);
    free(factor->eta.items);
    free_elimination(&factor->elimination);
}
