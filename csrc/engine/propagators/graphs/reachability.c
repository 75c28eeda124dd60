// Each node that may be chosen keeps a support: the last arc of a path from the origin. When one
// goes, the nodes below it look for others, and those that find none cannot be chosen. These are
// the source pointers and unfounded sets of answer set solvers (Gebser, Kaufmann and Schaub, 2012).
//
// Supports are not trailed. Backtracking only brings arcs back, and an excluded node keeps the
// support that it had last, so they form a tree at every earlier fixpoint too.
#include "engine/propagators/graphs/connectivity_cuts.h"
#include "engine/propagators/graphs/graphs.h"

#define NODE_TAG ((u32)1 << 31)

typedef struct {
    Propagator base;
    const Graph *graph;
    i64 origin;    // trailed; the supports mean nothing while it is NONE
    u32 *supports; // per node
    NodeSet lost;  // a node that finds a new support loses its mark
    NodeSet found;
} Reachability;

static bool notice_loss(Engine *e, Propagator *self, u32 tag) {
    (void)e;
    Reachability *r = (Reachability *)self;
    if (tag == NODE_TAG || r->origin == NONE)
        return tag == NODE_TAG && r->origin == NONE;
    u32 head = r->graph->arcs[tag].head;
    return r->supports[head] == tag && add_node(&r->lost, head);
}

static void forget_losses(Propagator *self) {
    clear_nodes(&((Reachability *)self)->lost);
}

static bool is_excluded(const Engine *e, const Reachability *r, u32 node) {
    return is_false(e, r->graph->nodes[node]);
}

static void lose_all(Reachability *r) {
    clear_nodes(&r->lost);
    for (u32 node = 0; node < r->graph->node_count; node++) {
        r->supports[node] = NONE;
        if (node != r->origin)
            add_node(&r->lost, node);
    }
}

static void lose_descendants(Engine *e, Reachability *r) {
    const Graph *graph = r->graph;
    for (u32 i = 0; i < r->lost.count; i++) {
        u32 node = r->lost.nodes[i];
        if (is_excluded(e, r, node))
            continue;
        EACH_ADJACENT (arc, graph->out, node)
            if (r->supports[graph->arcs[arc].head] == arc)
                add_node(&r->lost, graph->arcs[arc].head);
        e->stats.ticks += 1 + degree_in(graph->out, node) / 2;
    }
}

static void support_by(Reachability *r, u32 arc) {
    u32 head = r->graph->arcs[arc].head;
    if (add_node(&r->found, head))
        r->supports[head] = arc;
}

// Breadth first from the nodes that kept their supports, which keeps the tree shallow.
static void find_supports(Engine *e, Reachability *r) {
    const Graph *graph = r->graph;
    clear_nodes(&r->found);
    for (u32 i = 0; i < r->lost.count; i++) {
        EACH_ADJACENT (arc, graph->in, r->lost.nodes[i])
            if (!is_false(e, graph->arcs[arc].literal) &&
                !has_node(&r->lost, graph->arcs[arc].tail))
                support_by(r, arc);
        e->stats.ticks += 1 + degree_in(graph->in, r->lost.nodes[i]);
    }
    for (u32 i = 0; i < r->found.count; i++) {
        u32 node = r->found.nodes[i];
        unmark(&r->lost.marks, node);
        EACH_ADJACENT (arc, graph->out, node)
            if (has_node(&r->lost, graph->arcs[arc].head) && !is_false(e, graph->arcs[arc].literal))
                support_by(r, arc);
        e->stats.ticks += 1 + degree_in(graph->out, node);
    }
}

static bool exclude_unsupported(Engine *e, Reachability *r) {
    for (u32 i = 0; i < r->lost.count; i++) {
        u32 node = r->lost.nodes[i];
        if (!has_node(&r->lost, node) || is_excluded(e, r, node))
            continue;
        Separation separation = {(u32)r->origin, node, NONE, NONE, e->trail_size};
        because_separated(e, r->graph, separation, &r->found);
        Reason reason = stored_reason(e);
        for (u32 j = 0; j < r->found.count; j++)
            if (!set_literal(e, negate(r->graph->nodes[r->found.nodes[j]]), reason))
                return false;
    }
    return true;
}

static bool propagate_reachability(Engine *e, Propagator *self) {
    Reachability *r = (Reachability *)self;
    if (r->origin == NONE) {
        u32 origin = find_origin(e, r->graph);
        if (origin == NONE)
            return true;
        set_trailed(e, &r->origin, origin);
        lose_all(r);
    }
    lose_descendants(e, r);
    find_supports(e, r);
    bool is_consistent = exclude_unsupported(e, r);
    forget_losses(self);
    return is_consistent;
}

static void relax_reachability(Engine *e, const Propagator *self) {
    relax_graph(e, ((const Reachability *)self)->graph);
}

static void separate_reachability(Engine *e, const Propagator *self) {
    const Graph *graph = ((const Reachability *)self)->graph;
    // With the degrees of a path, the cuts towards its sink are those from its root.
    if (graph->root < graph->sink)
        separate_connectivity(e, graph);
}

static const PropagatorType REACHABILITY = {.name = "reachability",
                                            .priority = PRIORITY_GLOBAL,
                                            .propagate = propagate_reachability,
                                            .notice = notice_loss,
                                            .cancel = forget_losses,
                                            .relax = relax_reachability,
                                            .separate = separate_reachability};

void add_reachability(Engine *e, const Graph *graph) {
    Reachability *r = new_propagator(e, &REACHABILITY, sizeof(Reachability));
    r->graph = graph;
    r->origin = NONE;
    r->supports = ALLOCATE(e, u32, graph->node_count);
    r->lost = new_node_set(e, graph);
    r->found = new_node_set(e, graph);
    for (u32 arc = 0; arc < graph->arc_count; arc++)
        subscribe_literal(e, &r->base, negate(graph->arcs[arc].literal), wake_tagged(arc));
    if (!is_true(e, graph->nodes[graph->root]))
        for (u32 node = 0; node < graph->node_count; node++)
            subscribe_literal(e, &r->base, graph->nodes[node], wake_tagged(NODE_TAG));
}
