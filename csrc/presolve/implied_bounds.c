#include "presolve/implied_bounds.h"

#include <stdlib.h>

static Range weighted_bounds(const Model *m, WeightedTerm item) {
    Range bounds = bounds_of(m, item.term);
    i64 first = item.weight * bounds.low, last = item.weight * bounds.high;
    return (Range){min64(first, last), max64(first, last)};
}

Range activity_range(const Model *m, const Constraint *c) {
    Range sum = {0, 0};
    for (u32 i = 0; i < c->count; i++) {
        Range own = weighted_bounds(m, weighted_terms_of(m, c)[i]);
        sum = (Range){sum.low + own.low, sum.high + own.high};
    }
    return sum;
}

// The one with the most values among those of weight 1 or -1.
static Term total_of(const Model *m, const Constraint *c) {
    Term total = NONE;
    i64 widest = 0;
    for (u32 i = 0; i < c->count; i++) {
        WeightedTerm item = weighted_terms_of(m, c)[i];
        Range bounds = bounds_of(m, item.term);
        if (llabs(item.weight) == 1 && bounds.high - bounds.low >= widest) {
            total = item.term;
            widest = bounds.high - bounds.low;
        }
    }
    return total;
}

Term defined_root(const Model *m, const Constraint *c) {
    if (c->is_reified)
        return term_of(c->enforcement);
    if (is_equation(c))
        return is_tame(m, c) ? total_of(m, c) : NONE;
    if (!(traits_of(c->kind) & FUNCTIONAL) || !is_unconditional(c) ||
        term_is_fixed(m, result_of(m, c)))
        return NONE;
    return root_of(m, result_of(m, c));
}

// For a term that is to take any value from `low` to `high`.
static unsigned bounds_implied_by(const Model *m, Term term, i128 low, i128 high) {
    i32 scale = link_of(m, term).scale;
    if (abs(scale) != 1 || root_record(m, term)->holes != NONE || low < -NARROW_LIMIT ||
        high > NARROW_LIMIT)
        return 0;
    unsigned lower = scale > 0 ? LOWER_IMPLIED : UPPER_IMPLIED, upper = BOTH_IMPLIED ^ lower;
    return (low >= term_min(m, term) ? lower : 0) | (high <= term_max(m, term) ? upper : 0);
}

unsigned bounds_implied_by_equation(const Model *m, const Constraint *c, Range sum,
                                    WeightedTerm item) {
    assert(llabs(item.weight) == 1);
    Range own = weighted_bounds(m, item);
    i64 low = c->bound - (sum.high - own.high), high = c->bound - (sum.low - own.low);
    return item.weight > 0 ? bounds_implied_by(m, item.term, low, high)
                           : bounds_implied_by(m, item.term, -high, -low);
}

static unsigned bounds_implied_by_element(Model *m, const Constraint *c) {
    Term index = term_argument(m, c, 0), result = result_of(m, c);
    TermArray items = array_argument(m, c, 1);
    if (term_min(m, index) < 1 || term_max(m, index) > items.count)
        return 0;
    unsigned implied = BOTH_IMPLIED;
    EACH_MODEL_VALUE (place, m, index) {
        Range item = bounds_of(m, items.terms[place - 1]);
        m->ticks += 4;
        if (item.low < item.high || !term_contains(m, result, item.low))
            implied &= bounds_implied_by(m, result, item.low, item.high);
        if (!implied)
            break;
    }
    return implied;
}

static unsigned bounds_implied_by_extreme(Model *m, const Constraint *c) {
    TermArray items = array_argument(m, c, 0);
    i64 (*extreme)(i64, i64) = c->kind == KIND_MAXIMUM ? max64 : min64;
    Range image = bounds_of(m, items.terms[0]);
    m->ticks += items.count;
    for (u32 i = 0; i < items.count; i++) {
        Range item = bounds_of(m, items.terms[i]);
        image = (Range){extreme(image.low, item.low), extreme(image.high, item.high)};
    }
    return bounds_implied_by(m, result_of(m, c), image.low, image.high);
}

static unsigned bounds_implied_by_arithmetic(const Model *m, const Constraint *c) {
    Term result = result_of(m, c);
    Range x = bounds_of(m, term_argument(m, c, 0));
    if (c->kind == KIND_ABSOLUTE)
        return bounds_implied_by(m, result, 0, max128(abs128(x.low), abs128(x.high)));
    Range y = bounds_of(m, term_argument(m, c, 1));
    if (c->kind != KIND_PRODUCT && y.low <= 0)
        return 0;
    if (c->kind == KIND_REMAINDER)
        return bounds_implied_by(m, result, x.low < 0 ? 1 - y.high : 0,
                                 x.high > 0 ? y.high - 1 : 0);
    i128 low = INT64_MAX, high = INT64_MIN;
    for (u32 corner = 0; corner < 4; corner++) {
        i128 left = corner & 1 ? x.high : x.low, right = corner & 2 ? y.high : y.low;
        i128 value = c->kind == KIND_PRODUCT ? left * right : left / right;
        low = min128(low, value);
        high = max128(high, value);
    }
    return bounds_implied_by(m, result, low, high);
}

unsigned implied_bounds(Model *m, const Constraint *c, Term root) {
    m->ticks += 4 + 2 * (u64)c->count;
    // Postsolve could not add up a sum with huge numbers.
    if (c->is_reified)
        return c->kind != KIND_LINEAR || is_tame(m, c) ? BOTH_IMPLIED : 0;
    switch (c->kind) {
    case KIND_LINEAR: {
        const WeightedTerm *item = weighted_terms_of(m, c);
        while (item->term != root)
            item++;
        return bounds_implied_by_equation(m, c, activity_range(m, c), *item);
    }
    case KIND_ELEMENT:
        return bounds_implied_by_element(m, c);
    case KIND_MAXIMUM:
    case KIND_MINIMUM:
        return bounds_implied_by_extreme(m, c);
    case KIND_ABSOLUTE:
    case KIND_PRODUCT:
    case KIND_QUOTIENT:
    case KIND_REMAINDER:
        return bounds_implied_by_arithmetic(m, c);
    case KIND_COUNT:
        return bounds_implied_by(m, result_of(m, c), 0, array_argument(m, c, 0).count);
    default:
        return 0;
    }
}
