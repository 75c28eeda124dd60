// Sums of rows, in exact arithmetic.
#include "engine/relaxation/relaxation.h"

// No number in a combination of rows has many more bits, which leaves cuts room to scale it.
enum { COMBINATION_BITS = 90 };

void combine_column(Combination *combination, u32 column, i128 coefficient) {
    combination->coefficients.items[column] += coefficient;
    if (!combination->is_listed.items[column]) {
        combination->is_listed.items[column] = true;
        combination->support.items[combination->support.size++] = column;
    }
}

void combine_row(Engine *e, const LpRow *row, i64 factor, i64 side) {
    Relaxation *relaxation = e->relaxation;
    EACH_ENTRY (entry, relaxation, row)
        combine_column(&relaxation->combination, entry->column, (i128)factor * entry->coefficient);
    relaxation->combination.limit += (i128)factor * side;
    e->stats.ticks += 2 + row->count / 2;
}

void clear_combination(Combination *combination) {
    VEC_EACH (column, combination->support) {
        combination->coefficients.items[*column] = 0;
        combination->is_listed.items[*column] = false;
    }
    combination->support.size = 0;
    combination->limit = 0;
    combination->is_spoilt = false;
}

double multiplier_scale(const Relaxation *relaxation, const Nonzero *multipliers, u32 count,
                        int bits) {
    double greatest = 0, magnitude = 0;
    for (const Nonzero *y = multipliers; y < multipliers + count; y++) {
        greatest = fabs(y->value) > greatest ? fabs(y->value) : greatest;
        magnitude += fabs(y->value) * (double)relaxation->rows.items[y->index].span;
    }
    if (!isnormal(greatest) || !isnormal(magnitude))
        return 0;
    double scale = fmin(ldexp(1, bits) / greatest, ldexp(1, COMBINATION_BITS) / magnitude);
    return isnormal(scale) ? ldexp(1, ilogb(scale)) : 0;
}

Nonzero *pool_multipliers(Engine *e, const SparseVector *multipliers) {
    Nonzero *listed = SCRATCH(e, Nonzero, multipliers->count), *next = listed;
    EACH_INDEX (row, multipliers)
        *next++ = (Nonzero){multipliers->values[row], e->relaxation->active.items[row]};
    return listed;
}
