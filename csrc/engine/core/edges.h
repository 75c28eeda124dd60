// Difference constraints, enabled -> target >= source + offset. They are so common, and so cheap
// to check, that they bypass the propagator queues.
#ifndef ENGINE_CORE_EDGES_H
#define ENGINE_CORE_EDGES_H

#include "engine/core/reason.h"

// At the root, for two different integers and an offset within NARROW_LIMIT.
void add_edge(Engine *e, Var source, Var target, i64 offset, Lit enabled);
// Gives the edges added since the last call their first run.
bool start_edges(Engine *e);
void explain_edge(Engine *e, Reason reason, Goal goal);

static inline const Edges *edges_from(const Engine *e, Var source) {
    return &e->sides[source].edges;
}

static inline bool propagate_edge(Engine *e, Var source, u32 index) {
    Edge edge = e->sides[source].edges.items[index];
    i64 bound = saturated_add(e->lb[source], edge.offset);
    if (is_true(e, edge.enabled))
        return var_set_lb(e, edge.target, bound, (Reason){REASON_EDGE, source, index});
    return is_false(e, edge.enabled) || bound <= var_ub(e, edge.target) ||
           set_literal(e, negate(edge.enabled), (Reason){REASON_EDGE_DISABLED, source, index});
}

static inline bool propagate_edges(Engine *e, Var source) {
    u32 count = e->sides[source].edges.size;
    e->stats.ticks += count;
    for (u32 index = 0; index < count; index++)
        if (!propagate_edge(e, source, index))
            return false;
    return true;
}

#endif
