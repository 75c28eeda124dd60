// The linear relaxation as a level: it prunes, and leaves the branching to the slice.
#include "adaptive/consistency/enforcer.h"
#include "engine/relaxation/relaxation.h"

// Once it has refuted a node, it follows the backjumps up to one that it cannot refute, whatever
// their levels. The mistake may lie far above, and the search would only repeat it below.
bool enforce_relaxation(Engine *e) {
    Enforcer *enforcer = e->enforcer;
    if ((enforcer->level != CONSISTENCY_LP && !enforcer->is_refuting) || !has_relaxation(e))
        return true;
    OpenNode unchosen = {0};
    OpenNode *node = &unchosen;
    u64 tick_limit = UINT64_MAX;
    if (!enforcer->is_refuting && enforcer->open.size &&
        VEC_LAST(enforcer->open).level == e->level) {
        node = &VEC_LAST(enforcer->open);
        tick_limit = enforcer->slots.items[node->depth - 1].batch.tick_limit;
    }
    if (node->probe_ticks >= tick_limit)
        return true;
    u64 start = e->stats.ticks, left = tick_limit - node->probe_ticks;
    u32 size = e->trail_size;
    bool is_consistent = propagate_relaxation(e, left < NODE_TICKS ? left : NODE_TICKS);
    enforcer->is_refuting = node->is_refuted = !is_consistent;
    LevelCounts *counts = &enforcer->counts[CONSISTENCY_LP];
    counts->calls++;
    counts->removals += e->trail_size > size ? e->trail_size - size : 0;
    counts->ticks += e->stats.ticks - start;
    node->probe_ticks += e->stats.ticks - start;
    if (is_consistent && e->level == 0) // probes may follow
        forget_root_trail(e);
    return is_consistent;
}
