#include "model/origins.h"

#include <math.h>
#include <stdlib.h>

#include "model/constraints.h"

u32 join_origins(Model *m, u32 a, u32 b) {
    if (a == b || a == NONE || b == NONE)
        return a == NONE ? b : a;
    VEC_PUSH(m, m->origin_pairs, a);
    VEC_PUSH(m, m->origin_pairs, b);
    return m->source_count + m->origin_pairs.size / 2 - 1;
}

static const u32 *pair_of(const Model *m, u32 origin) {
    return m->origin_pairs.items + 2 * (size_t)(origin - m->source_count);
}

u32 first_source(const Model *m, u32 origin) {
    while (origin != NONE && origin >= m->source_count)
        origin = pair_of(m, origin)[0];
    return origin;
}

Outcome model_spread(const Model *m, const double *per_row, double *per_source) {
    size_t count = (size_t)m->source_count + m->origin_pairs.size / 2;
    double *amounts = calloc(2 * count + 1, sizeof(double));
    if (!amounts)
        return OUTCOME_OUT_OF_MEMORY;
    // A source may be counted many times over, so the sizes are capped.
    double *sizes = amounts + count;
    for (size_t origin = 0; origin < count; origin++) {
        const u32 *pair = origin < m->source_count ? NULL : pair_of(m, (u32)origin);
        sizes[origin] = pair ? fmin(sizes[pair[0]] + sizes[pair[1]], m->source_count) : 1;
    }
    EACH_CONSTRAINT (index, m)
        if (constraint_at(m, index)->origin != NONE)
            amounts[constraint_at(m, index)->origin] += per_row[index];
    for (size_t origin = count; origin-- > m->source_count;) {
        const u32 *pair = pair_of(m, (u32)origin);
        double each = amounts[origin] / (sizes[pair[0]] + sizes[pair[1]]);
        for (u32 side = 0; side < 2; side++)
            amounts[pair[side]] += each * sizes[pair[side]];
    }
    memcpy(per_source, amounts, m->source_count * sizeof(double));
    free(amounts);
    return OUTCOME_OK;
}
