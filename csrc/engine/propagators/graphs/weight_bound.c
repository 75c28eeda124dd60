// Bounds the weight of a path, a tree or a connected subgraph by dual ascent, and excludes what the
// reduced costs put beyond the limit. As in de Uña, Gange, Schachte and Stuckey (2016), a reason
// has only those excluded arcs that would have been short cuts.
#include "engine/propagators/graphs/dual_ascent.h"

typedef struct {
    Propagator base;
    View limit;
    DualAscent dual;
    Dijkstra from_root, to_sink; // by reduced costs
    Lit *excluded;
    Pace pace;
    bool guides;
} WeightBound;

// Drops premises while the rest still give `needed`. Returns the bound that they give.
static i64 because_premises(Engine *e, const DualAscent *dual, i64 needed) {
    i64 bound = dual->bound;
    for (const Premise *p = dual->premises; p < dual->premises + dual->premise_count; p++) {
        if (position_of(e, p->literal) && bound - p->worth >= needed)
            bound -= p->worth;
        else
            because(e, p->literal);
    }
    e->stats.ticks += dual->premise_count;
    return bound;
}

static void search_within(Engine *e, Dijkstra *search, const Graph *graph, const i64 *costs,
                          i64 radius) {
    start_dijkstra(search, graph, graph->root);
    for (u32 node; (node = nearest_node(e, search)) != NONE && search->distances[node] < radius;)
        settle_node(e, search, node, costs);
}

// The distances would be shorter with these arcs.
static void because_no_short_cuts(Engine *e, const Dijkstra *search, const i64 *costs, i64 radius) {
    const Graph *graph = search->graph;
    for (u32 i = 0; i < search->settled.count; i++) {
        u32 node = search->settled.nodes[i];
        EACH_ADJACENT (arc, graph->out, node)
            if (costs[arc] >= 0 && search->distances[node] + costs[arc] <
                                       distance_within(search, graph->arcs[arc].head, radius))
                because(e, negate(graph->arcs[arc].literal));
        e->stats.ticks += degree_in(graph->out, node);
    }
}

static bool has_sink(const Engine *e, const Graph *graph) {
    return is_true(e, graph->nodes[graph->sink]);
}

// What a tree with this arc pays beyond the bound.
static i64 detour_by(const Engine *e, const WeightBound *w, u32 index, i64 radius) {
    const Graph *graph = w->dual.graph;
    const GraphArc *arc = &graph->arcs[index];
    return distance_within(&w->from_root, arc->tail, radius) + w->dual.costs[index] +
           (has_sink(e, graph) ? distance_within(&w->to_sink, arc->head, radius) : 0);
}

// Excludes arcs of a tree, and nodes of another subgraph, whose arcs need not be in its tree.
static bool exclude_detours(Engine *e, WeightBound *w, i64 radius) {
    const DualAscent *dual = &w->dual;
    const Graph *graph = dual->graph;
    u32 count = 0;
    for (u32 arc = 0; arc < graph->arc_count && graph->is_tree; arc++)
        if (!is_false(e, graph->arcs[arc].literal) && detour_by(e, w, arc, radius) >= radius)
            w->excluded[count++] = graph->arcs[arc].literal;
    for (u32 node = 0; node < graph->node_count && !graph->is_tree; node++)
        if (!is_false(e, graph->nodes[node]) && !has_node(&w->from_root.settled, node))
            w->excluded[count++] = graph->nodes[node];
    e->stats.ticks += graph->arc_count / 2;
    if (!count)
        return true;
    because_premises(e, dual, dual->bound);
    because_ub(e, w->limit);
    because_no_short_cuts(e, &w->from_root, dual->costs, radius);
    if (has_sink(e, graph))
        because_no_short_cuts(e, &w->to_sink, dual->costs, radius);
    Reason reason = stored_reason(e);
    for (u32 i = 0; i < count; i++)
        if (!set_literal(e, negate(w->excluded[i]), reason))
            return false;
    return true;
}

static bool filter_by_weight(Engine *e, Propagator *self) {
    WeightBound *w = (WeightBound *)self;
    DualAscent *dual = &w->dual;
    const Graph *graph = dual->graph;
    View limit = w->limit;
    ascend(e, dual, ub(e, limit));
    if (dual->bound > ub(e, limit)) {
        because_le(e, limit, because_premises(e, dual, ub(e, limit) + 1) - 1);
        return false;
    }
    i64 radius = ub(e, limit) - dual->bound + 1;
    search_within(e, &w->from_root, graph, dual->costs, radius);
    if (has_sink(e, graph))
        search_within(e, &w->to_sink, graph->reversed, dual->costs, radius);
    if (w->guides && !e->level && !e->stats.failures && !e->has_best_values)
        prefer_light_tree(e, dual);
    if (!exclude_detours(e, w, radius))
        return false;
    if (dual->bound <= lb(e, limit))
        return true;
    because_premises(e, dual, dual->bound);
    return set_lb(e, limit, dual->bound, stored_reason(e));
}

static bool propagate_weight_bound(Engine *e, Propagator *self) {
    return run_paced(e, self, &((WeightBound *)self)->pace, filter_by_weight);
}

static const PropagatorType WEIGHT_BOUND = {
    .name = "weight_bound", .priority = PRIORITY_COSTLY, .propagate = propagate_weight_bound};

void add_weight_bound(Engine *e, const Graph *graph, WeightLimit given, bool guides) {
    assert(is_true(e, graph->nodes[graph->root]));
    DualAscent dual = new_dual_ascent(e, graph);
    if (!set_weights(&dual, given.weights))
        return;
    WeightBound *w = new_propagator(e, &WEIGHT_BOUND, sizeof(WeightBound));
    w->limit = given.limit;
    w->dual = dual;
    w->from_root = new_dijkstra(e, graph);
    w->to_sink = new_dijkstra(e, graph);
    w->excluded = ALLOCATE(e, Lit, max64(graph->arc_count, graph->node_count));
    w->guides = guides;
    subscribe_ub(e, &w->base, given.limit, WAKE_ALWAYS);
    for (u32 node = 0; node < graph->node_count; node++)
        subscribe_literal(e, &w->base, graph->nodes[node], WAKE_ALWAYS);
    for (u32 edge = 0; edge < graph->edge_count; edge++)
        subscribe_literal(e, &w->base, graph->edges[edge], WAKE_ALWAYS);
    for (u32 arc = 0; arc < graph->arc_count; arc++)
        subscribe_literal(e, &w->base, negate(graph->arcs[arc].literal), WAKE_ALWAYS);
}
