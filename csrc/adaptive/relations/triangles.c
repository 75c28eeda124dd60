#include "adaptive/relations/triangles.h"

// Counts each relation's triangles into starts[relation + 2], or with `found` puts them in place.
static u64 visit_triangles(Engine *e, u32 *starts, Triangle *found, u64 most) {
    const Relations *all = e->relations;
    // Per variable: its arc to the variable at hand.
    const RelationArc **to_third = SCRATCH(e, const RelationArc *, e->network->variable_count);
    u64 total = 0;
    for (u32 third = 0; third < e->network->variable_count && total <= most; third++) {
        EACH_ARC_TO (arc, all, third)
            to_third[arc->from] = arc;
        EACH_ARC_TO (arc, all, third) {
            e->stats.ticks += all->lists[arc->from].arc_count / 2;
            EACH_ARC_TO (side, all, arc->from) {
                const RelationArc *other = to_third[side->from];
                if (side->from > side->to || !other || other->to != third)
                    continue;
                total++;
                if (found)
                    found[starts[side->relation + 1]++] =
                        (Triangle){{(u32)(other - all->arcs), (u32)(arc - all->arcs)}};
                else
                    starts[side->relation + 2]++;
            }
        }
        poll_stop(e);
    }
    return total;
}

bool find_triangles(Engine *e, u64 most) {
    Relations *all = e->relations;
    u32 *starts = all->triangle_starts = ALLOCATE(e, u32, (size_t)all->count + 2);
    u64 total = visit_triangles(e, starts, NULL, most);
    if (total > most)
        memset(starts, 0, ((size_t)all->count + 2) * sizeof(u32));
    for (u32 relation = 0; relation < all->count; relation++)
        starts[relation + 2] += starts[relation + 1];
    all->triangles = ALLOCATE(e, Triangle, starts[all->count + 1]);
    if (total <= most)
        visit_triangles(e, starts, all->triangles, most);
    return total <= most;
}
