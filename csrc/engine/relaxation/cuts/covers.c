// Lifted cover cuts (Balas, 1975). A cover is a set of items that do not all fit in a knapsack, so
// one must stay out. An item outside it that weighs as much as its h heaviest counts for h.
#include <stdlib.h>

#include "engine/relaxation/cuts/cuts.h"

static const double LEAST_VIOLATION = 1e-3;

// Keeps the 0/1 terms, with positive weights. The others take their least contribution.
static void reduce_to_knapsack(BaseRow *base) {
    u32 kept = 0;
    for (BaseTerm *term = base->terms; term < base->terms + base->count; term++) {
        if (term->coefficient < 0)
            complement_term(base, term);
        if (term->range == 1 && !term->is_slack)
            base->terms[kept++] = *term;
    }
    base->count = kept;
}

static int by_index(const BaseTerm *left, const BaseTerm *right) {
    return (left->index > right->index) - (left->index < right->index);
}

static int by_price(const void *a, const void *b) {
    const BaseTerm *left = a;
    const BaseTerm *right = b;
    double first = (1 - left->value) / (double)left->coefficient;
    double second = (1 - right->value) / (double)right->coefficient;
    return first == second ? by_index(left, right) : first < second ? -1 : 1;
}

static int by_falling_weight(const void *a, const void *b) {
    const BaseTerm *left = a;
    const BaseTerm *right = b;
    if (left->coefficient == right->coefficient)
        return by_index(left, right);
    return left->coefficient > right->coefficient ? -1 : 1;
}

// Moves a minimal cover to the front, and returns its size. 0 if there is none.
static u32 find_cover(BaseRow knapsack) {
    BaseTerm *items = knapsack.terms;
    qsort(items, knapsack.count, sizeof(BaseTerm), by_price);
    i128 excess = -knapsack.limit;
    u32 size = 0;
    while (size < knapsack.count && excess <= 0)
        excess += items[size++].coefficient;
    if (excess <= 0)
        return 0;
    for (u32 i = size; i--;) {
        if (items[i].coefficient < excess) {
            BaseTerm spare = items[i];
            excess -= spare.coefficient;
            items[i] = items[--size];
            items[size] = spare;
        }
    }
    return size;
}

bool cover_base_row(Engine *e, BaseRow base) {
    reduce_to_knapsack(&base);
    e->stats.ticks += 20 * (u64)base.count;
    u32 size = base.count && base.limit >= 0 ? find_cover(base) : 0;
    if (!size)
        return false;
    qsort(base.terms, size, sizeof(BaseTerm), by_falling_weight);
    qsort(base.terms + size, base.count - size, sizeof(BaseTerm), by_falling_weight);
    i128 heaviest = 0;
    u32 outweighed = 0;
    double activity = 0;
    for (u32 i = base.count; i--;) {
        BaseTerm *item = &base.terms[i];
        while (i >= size && outweighed < size &&
               heaviest + base.terms[outweighed].coefficient <= item->coefficient)
            heaviest += base.terms[outweighed++].coefficient;
        item->coefficient = i < size ? 1 : outweighed;
        activity += (double)item->coefficient * item->value;
    }
    base.limit = size - 1;
    return activity > size - 1 + LEAST_VIOLATION && store_cut(e, base);
}
