// Grows a connected set of variables by random steps through constraints.
#include "engine/branching/network.h"

// Steps in a row that reach nothing new before the growth starts over from another seed.
enum { PATIENCE = 12, WHOLE_SCOPE = 8, SAMPLES = 6 };

typedef struct {
    u8 *chosen;
    u32 *members;
    u32 count, wanted;
} Region;

static bool include(Region *region, u32 variable) {
    if (region->chosen[variable] || region->count == region->wanted)
        return false;
    region->chosen[variable] = true;
    region->members[region->count++] = variable;
    return true;
}

static u32 random_item(Engine *e, List list) {
    assert(list.count > 0);
    return list.items[random_below(e, list.count)];
}

// A small scope is taken whole; of a large one, a few variables.
static bool include_scope(Engine *e, Region *region, List scope) {
    bool grew = false;
    for (u32 i = 0; i < scope.count && i < WHOLE_SCOPE; i++)
        grew |=
            include(region, scope.count <= WHOLE_SCOPE ? scope.items[i] : random_item(e, scope));
    return grew;
}

// Of a few random constraints the smallest is followed: it ties its variables more closely.
static bool step(Engine *e, Region *region) {
    const Network *network = e->network;
    List constraints =
        list_at(&network->incidence, random_item(e, (List){region->members, region->count}));
    if (!constraints.count)
        return false;
    List smallest = {NULL, NONE};
    for (u32 sample = 0; sample < SAMPLES; sample++) {
        List scope = list_at(&network->scopes, random_item(e, constraints));
        smallest = scope.count < smallest.count ? scope : smallest;
    }
    return include_scope(e, region, smallest);
}

Outcome engine_grow_region(Engine *e, const int32_t *seeds, uint32_t seed_count, uint32_t size,
                           uint8_t *chosen) {
    ENTER(e);
    assert(e->network && size <= e->network->variable_count);
    const Network *network = e->network;
    Region region = {chosen, SCRATCH(e, u32, size), 0, size};
    // The seeds take at most half, which leaves room for the variables that must make way.
    for (u32 i = 0; i < seed_count && 2 * region.count < size; i++) {
        u32 support = network->support[seeds[i]];
        if (support != NONE)
            include_scope(e, &region, list_at(&network->scopes, support));
    }
    for (u32 idle = 0; region.count < size; e->stats.ticks += WHOLE_SCOPE) {
        bool grew = region.count && idle < PATIENCE
                        ? step(e, &region)
                        : include(&region, (u32)random_below(e, network->variable_count));
        idle = grew ? 0 : idle + 1;
    }
    return OUTCOME_OK;
}
