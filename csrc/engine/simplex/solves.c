// Solves with the factors, and their update (Forrest and Tomlin, 1972).
//
// The solves are hypersparse: they visit only the ranks that hold a value. A bit set yields those
// in order, at less cost than a depth-first search, and as well when the vector is dense.
#include "engine/simplex/factor.h"

static inline void add_at_rank(double *values, u64 *marks, u32 rank, double value) {
    values[rank] += value;
    marks[rank / 64] |= (u64)1 << rank % 64;
}

static inline u32 word_count(const Factor *factor) {
    return (factor->size + factor->updates + 63) / 64;
}

static inline void subtract_line(Factor *factor, const SparseMatrix *matrix, u32 line,
                                 double multiple) {
    double *values = factor->values.items;
    u64 *marks = factor->marks.items;
    factor->work += 4 + line_length(matrix, line);
    EACH_NONZERO (nonzero, matrix, line)
        add_at_rank(values, marks, nonzero->index, -multiple * nonzero->value);
}

static void scatter(Factor *factor, SparseVector *vector, const u32 *ranks) {
    EACH_INDEX (index, vector)
        add_at_rank(factor->values.items, factor->marks.items, ranks[index], vector->values[index]);
    factor->work += 20 + 2 * (u64)vector->count + word_count(factor);
    clear_vector(vector);
}

// Substitution by rising rank. Without `inverse_pivots`, the diagonal holds ones.
static inline void sweep_up(Factor *factor, const SparseMatrix *triangle,
                            const double *inverse_pivots) {
    double *values = factor->values.items;
    const u64 *marks = factor->marks.items;
    for (u32 word = 0, words = word_count(factor); word < words; word++) {
        for (u64 pending = marks[word]; pending;) {
            u32 bit = (u32)__builtin_ctzll(pending), rank = 64 * word + bit;
            double value = inverse_pivots ? values[rank] * inverse_pivots[rank] : values[rank];
            values[rank] = value = fabs(value) < DROP_TOLERANCE ? 0 : value;
            if (value != 0)
                subtract_line(factor, triangle, rank, value);
            pending = marks[word] & ~(u64)1 << bit;
        }
    }
}

// Substitution by falling rank, which moves the result out of the factor's vector.
static inline void sweep_down(Factor *factor, const SparseMatrix *triangle,
                              const double *inverse_pivots, const u32 *indices,
                              SparseVector *result) {
    double *values = factor->values.items;
    u64 *marks = factor->marks.items;
    for (u32 word = word_count(factor); word--;) {
        while (marks[word]) {
            u32 bit = 63 - (u32)__builtin_clzll(marks[word]), rank = 64 * word + bit;
            marks[word] ^= (u64)1 << bit;
            double value = inverse_pivots ? values[rank] * inverse_pivots[rank] : values[rank];
            values[rank] = 0;
            if (!(fabs(value) >= DROP_TOLERANCE))
                continue;
            result->values[indices[rank]] = value;
            result->support[result->count++] = indices[rank];
            subtract_line(factor, triangle, rank, value);
        }
    }
}

static void save_partial_result(Factor *factor, NonzeroVec *saved) {
    saved->size = 0;
    for (u32 word = 0, words = word_count(factor); word < words; word++) {
        for (u64 pending = factor->marks.items[word]; pending; pending &= pending - 1) {
            u32 rank = 64 * word + (u32)__builtin_ctzll(pending);
            double value = factor->values.items[rank];
            if (value != 0 && factor->inverse_pivots.items[rank] != 0)
                VEC_PUSH(factor->owner, *saved, (Nonzero){value, rank});
        }
    }
    factor->work += 2 * (u64)saved->size;
}

void solve_forward(Factor *factor, SparseVector *vector, bool prepares_update) {
    double *values = factor->values.items;
    scatter(factor, vector, factor->row_rank.items);
    sweep_up(factor, &factor->lower_columns, NULL);
    for (u32 update = 0; update < factor->updates; update++) {
        double sum = 0;
        EACH_NONZERO (nonzero, &factor->etas, update)
            sum += nonzero->value * values[nonzero->index];
        if (fabs(sum) >= DROP_TOLERANCE)
            add_at_rank(values, factor->marks.items, factor->size + update, sum);
    }
    factor->work += factor->updates + factor->etas.nonzeros.size / 2;
    if (prepares_update)
        save_partial_result(factor, &factor->spike);
    sweep_down(factor, &factor->upper_columns, factor->inverse_pivots.items,
               factor->rank_position.items, vector);
}

void solve_backward(Factor *factor, SparseVector *vector, bool prepares_update) {
    double *values = factor->values.items;
    scatter(factor, vector, factor->position_rank.items);
    sweep_up(factor, &factor->upper_rows, factor->inverse_pivots.items);
    if (prepares_update)
        save_partial_result(factor, &factor->eta);
    for (u32 update = factor->updates; update--;) {
        double value = values[factor->size + update];
        values[factor->size + update] = 0;
        if (value != 0)
            subtract_line(factor, &factor->etas, update, -value);
    }
    factor->work += factor->updates / 2;
    sweep_down(factor, &factor->lower_rows, NULL, factor->rank_row.items, vector);
}

// What U holds of the retired rank stays there: the solves multiply it by zero.
void replace_column(Factor *factor, u32 position, double pivot) {
    assert(factor->updates < MOST_UPDATES);
    Owner *owner = factor->owner;
    u32 retired = factor->position_rank.items[position], rank = factor->size + factor->updates;
    double old_pivot = 1 / factor->inverse_pivots.items[retired];
    add_line(owner, &factor->etas, factor->eta.size);
    VEC_EACH (nonzero, factor->eta)
        append_nonzero(owner, &factor->etas, factor->updates,
                       (Nonzero){nonzero->value * old_pivot, nonzero->index});
    add_line(owner, &factor->upper_columns, factor->spike.size);
    add_line(owner, &factor->upper_rows, 0);
    VEC_EACH (nonzero, factor->spike) {
        if (nonzero->index == retired)
            continue;
        append_nonzero(owner, &factor->upper_columns, rank, *nonzero);
        append_nonzero(owner, &factor->upper_rows, nonzero->index, (Nonzero){nonzero->value, rank});
    }
    factor->inverse_pivots.items[retired] = 0;
    VEC_PUSH(owner, factor->inverse_pivots, 1 / (old_pivot * pivot));
    VEC_PUSH(owner, factor->rank_position, position);
    factor->position_rank.items[position] = rank;
    factor->updates++;
    factor->update_nonzeros += 2 + factor->eta.size + factor->spike.size / 2;
    factor->work += 2 * (u64)factor->eta.size + 6 * (u64)factor->spike.size;
}
