// From the inequalities that constraints state to the rows of the pool.
#include "engine/relaxation/relaxation.h"

// Keeps a cut's sum far from the end of 128 bits.
static const i64 LARGEST_CUT_NUMBER = (i64)1 << 50;

static void store_sum(Engine *e, Sum sum, RowKind kind, bool is_equation) {
    e->relaxation->combination.limit = -sum.constant;
    for (const Summand *summand = sum.items; summand < sum.items + sum.count; summand++)
        combine_subject(e, summand->coefficient, summand->subject, summand->is_literal);
    store_row(e, kind, is_equation);
}

static bool fits(SumBounds bounds) {
    return !bounds.least_is_open && !bounds.greatest_is_open && bounds.least <= 0 &&
           bounds.greatest - bounds.least <= LARGEST_SPAN;
}

// Normalising refuses the model if a sum is too large, so that has to be ruled out first.
static bool has_small_coefficients(Sum sum) {
    i128 total = 0;
    for (u32 i = 0; i < sum.count && total <= NARROW_LIMIT; i++)
        total += abs128(sum.items[i].coefficient);
    return total <= NARROW_LIMIT;
}

void add_row_of_kind(Engine *e, Sum sum, Lit enabled, RowKind kind) {
    if (is_false(e, enabled) || is_pool_full(e->relaxation))
        return;
    poll_stop(e);
    e->stats.ticks += 10 + 6 * (u64)sum.count;
    if (!has_small_coefficients(sum))
        return;
    normalize_sum(e, &sum);
    SumBounds bounds = sum_bounds(e, sum);
    if (bounds.greatest <= 0 || !fits(bounds))
        return;
    if (!is_true(e, enabled)) { // the smallest big M
        sum_add_literal(e, &sum, bounds.greatest, enabled);
        sum.constant -= bounds.greatest;
    }
    store_sum(e, sum, kind, false);
}

void add_row(Engine *e, Sum sum, Lit enabled) {
    add_row_of_kind(e, sum, enabled, is_true(e, enabled) ? ROW_EAGER : ROW_LAZY);
}

void add_equation_row(Engine *e, Sum sum) {
    e->stats.ticks += 10 + 6 * (u64)sum.count;
    if (!has_small_coefficients(sum))
        return;
    normalize_sum(e, &sum);
    if (!is_pool_full(e->relaxation) && fits(sum_bounds(e, sum)))
        store_sum(e, sum, ROW_EAGER, true);
}

void add_to_cut(Engine *e, i64 coefficient, Operand x) {
    Combination *sum = &e->relaxation->combination;
    i128 scaled = (i128)coefficient * x.view.scale;
    sum->is_spoilt |= abs128(coefficient) > LARGEST_CUT_NUMBER ||
                      abs128(scaled) > LARGEST_CUT_NUMBER ||
                      abs128(sum->limit) > (i128)NARROW_LIMIT * NARROW_LIMIT;
    if (sum->is_spoilt)
        return;
    sum->limit -= (i128)coefficient * x.view.offset;
    combine_subject(e, scaled, is_literal(x) ? x.literal : x.view.var, is_literal(x));
    e->stats.ticks += 2;
}

void finish_cut(Engine *e, i128 limit) {
    e->relaxation->combination.limit += limit;
    store_row(e, ROW_CUT, false);
}
