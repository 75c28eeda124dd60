#include "model/origins.h"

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

static void offer(i32 *best, i32 constraint, const uint64_t *scores) {
    if (constraint >= 0 && (*best < 0 || scores[constraint] > scores[*best]))
        *best = constraint;
}

Outcome model_trace_sources(const Model *m, const uint64_t *scores, int32_t *constraints) {
    size_t count = (size_t)m->source_count + m->origin_pairs.size / 2;
    i32 *best = malloc((count + 1) * sizeof(i32));
    if (!best)
        return OUTCOME_OUT_OF_MEMORY;
    memset(best, 0xff, count * sizeof(i32));
    EACH_CONSTRAINT (index, m)
        if (constraint_at(m, index)->origin != NONE)
            offer(&best[constraint_at(m, index)->origin], (i32)index, scores);
    for (size_t origin = count; origin-- > m->source_count;)
        for (u32 side = 0; side < 2; side++)
            offer(&best[pair_of(m, (u32)origin)[side]], best[origin], scores);
    memcpy(constraints, best, m->source_count * sizeof(i32));
    free(best);
    return OUTCOME_OK;
}
