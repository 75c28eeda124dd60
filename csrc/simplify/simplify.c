// The simplifier's API calls.
#include "core/state.h"

Outcome engine_simplify(Engine *e, const Constraints *groups, uint32_t count, uint8_t *redundant) {
    for (u32 i = 0; i < count; redundant += groups[i++].rows)
        memset(redundant, 0, groups[i].rows);
    return e->ended;
}

Outcome engine_post_derived(Engine *e) {
    return e->ended;
}

Outcome engine_probe(Engine *e) {
    return e->ended;
}
