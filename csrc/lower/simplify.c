// The API calls that rewrite the model as a whole. Sums are rewritten as they are posted.
#include "lower/cliques.h"
#include "lower/repeats.h"

Outcome engine_simplify(Engine *e, const Constraints *groups, uint32_t count, uint8_t *redundant) {
    ENTER(e);
    assert(!e->terms->sealed);
    Source *sources = SCRATCH(e, Source, count);
    for (size_t i = 0, first = 0; i < count; first += groups[i++].rows)
        sources[i] = new_source(&groups[i], (u32)i, memset(redundant + first, 0, groups[i].rows));
    if (e->settings.simplify) {
        merge_repeats(e, sources, count);
        e->terms->derived = find_cliques(e, sources, count);
    }
    return OUTCOME_OK;
}

Outcome engine_post_derived(Engine *e) {
    return e->terms && e->terms->derived.rows ? engine_post(e, &e->terms->derived)
                                              : e->context.ended;
}
