// Joins the nearest chosen node to the tree by a shortest path, again and again (Takahashi and
// Matsuyama, 1980), on the arcs that dual ascent has left without a reduced cost.
#include "engine/core/phases.h"
#include "engine/propagators/graphs/dual_ascent.h"

#define IMPASSABLE ((i64)1 << 61)

static void prefer_if_open(Engine *e, Lit literal) {
    if (!is_assigned(e, literal))
        prefer_literal(e, literal);
}

static void prefer_nothing_chosen(Engine *e, const Graph *graph) {
    for (u32 node = 0; node < graph->node_count; node++)
        prefer_if_open(e, negate(graph->nodes[node]));
    for (u32 edge = 0; edge < graph->edge_count; edge++)
        prefer_if_open(e, negate(graph->edges[edge]));
    for (u32 arc = 0; arc < graph->arc_count; arc++)
        prefer_if_open(e, negate(graph->arcs[arc].literal));
}

// A spanning tree is lightest if it always takes the arc that became tight first (Fulkerson, 1974).
static const i64 *passage_costs(Engine *e, const DualAscent *dual) {
    const Graph *graph = dual->graph;
    bool is_spanning = is_spanning_tree(e, graph);
    i64 *costs = SCRATCH(e, i64, graph->arc_count), earliest = dual->bound;
    for (u32 arc = 0; arc < graph->arc_count; arc++)
        earliest = min64(earliest, dual->tight_at[arc]);
    for (u32 arc = 0; arc < graph->arc_count; arc++) {
        i64 toll = graph->arcs[arc].tail == graph->root ? dual->root_toll : 0;
        costs[arc] = dual->costs[arc] ? IMPASSABLE
                     : is_spanning    ? dual->tight_at[arc] - earliest
                                      : dual->full_costs[arc] - dual->least_cost + toll;
    }
    return costs;
}

void prefer_light_tree(Engine *e, DualAscent *dual) {
    const Graph *graph = dual->graph;
    Dijkstra *search = &dual->search;
    Arena mark = e->context.scratch;
    const i64 *costs = passage_costs(e, dual);
    bool *is_joined = SCRATCH(e, bool, graph->node_count);
    prefer_nothing_chosen(e, graph);
    start_dijkstra(search, graph, graph->root);
    is_joined[graph->root] = true;
    for (u32 node;
         (node = nearest_node(e, search)) != NONE && search->distances[node] < IMPASSABLE;) {
        if (is_joined[node] || !is_true(e, graph->nodes[node])) {
            settle_node(e, search, node, costs);
            continue;
        }
        while (!is_joined[node]) {
            const GraphArc *arc = &graph->arcs[search->last_arcs[node]];
            is_joined[node] = true;
            add_start(search, node);
            prefer_if_open(e, graph->nodes[node]);
            prefer_if_open(e, arc->literal);
            if (arc->edge != NONE)
                prefer_if_open(e, graph->edges[arc->edge]);
            node = arc->tail;
        }
    }
    rewind_arena(&e->context.scratch, mark);
}
