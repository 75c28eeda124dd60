// Gives each node the level that was chosen for its depth, and measures what its subtree costs:
// everything from its decision until that is undone, whether by failure, backjump or restart.
#include <math.h>

#include "adaptive/consistency/enforcer.h"
#include "engine/search/search.h"

static double cost_so_far(const Engine *e) {
    return e->enforcer->settings.cost_in_time ? thread_nanoseconds() : (double)e->stats.ticks;
}

void close_nodes(Engine *e) {
    Enforcer *enforcer = e->enforcer;
    if (!enforcer->open.size || VEC_LAST(enforcer->open).level <= e->level)
        return;
    double now = cost_so_far(e);
    while (enforcer->open.size && VEC_LAST(enforcer->open).level > e->level) {
        OpenNode node = enforcer->open.items[--enforcer->open.size];
        Batch *batch = &enforcer->slots.items[node.depth - 1].batch;
        batch->cost += now - node.started;
        batch->greatest = fmax(batch->greatest, now - node.started);
        batch->probe_ticks += node.probe_ticks;
        batch->clause_quality += e->stats.nogood_merit - node.quality_before;
        batch->refuted += node.is_refuted;
    }
}

// A depth has one open node at a time, so the chooser sees every node of its last batch finished.
static Consistency next_level(Engine *e, u32 depth) {
    assert(depth >= 1);
    Enforcer *enforcer = e->enforcer;
    while (depth > enforcer->slots.size)
        VEC_PUSH(e, enforcer->slots, (DepthSlot){0});
    DepthSlot *slot = &enforcer->slots.items[depth - 1];
    if (!slot->left) {
        Batch *batch = &slot->batch;
        enforcer->settings.choose(enforcer->settings.context, depth, batch);
        poll_stop(e);
        *batch =
            (Batch){.level = batch->level, .nodes = batch->nodes, .tick_limit = batch->tick_limit};
        slot->left = batch->nodes;
    }
    assert(slot->left > 0 && slot->batch.level < CONSISTENCY_COUNT);
    slot->left--;
    return slot->batch.level;
}

void open_node(Engine *e) {
    Enforcer *enforcer = e->enforcer;
    assert(e->level > 0 && (!enforcer->open.size || VEC_LAST(enforcer->open).level < e->level));
    Consistency level = enforcer->settings.level;
    u32 depth = enforcer->open.size + 1 + (u32)e->search->forced_nodes;
    if (depth <= enforcer->settings.chosen_depths) {
        level = next_level(e, depth);
        VEC_PUSH(e, enforcer->open,
                 (OpenNode){e->level, depth, cost_so_far(e), 0, e->stats.nogood_merit, false});
    }
    enforcer->counts[level].nodes++;
    apply_level(e, level);
}
