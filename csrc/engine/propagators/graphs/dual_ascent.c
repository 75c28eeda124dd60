// A tree enters every set that has a chosen node and not the root. So the cheapest arc into such a
// set can be added to the bound, and taken off all arcs into it (Wong, 1984). The sets grow around
// each chosen node, the small ones first.
//
// This is Dijkstra's algorithm for a path and Edmonds's for a spanning tree, so the bound is exact
// for both. For a Steiner tree it is usually within a few percent.
#include "engine/propagators/graphs/dual_ascent.h"

enum { FIRST_BUDGET = 4 }; // in arcs

static i64 edge_weight(const DualAscent *dual, u32 arc) {
    u32 edge = dual->graph->arcs[arc].edge;
    return edge == NONE ? 0 : dual->weights[edge];
}

DualAscent new_dual_ascent(Engine *e, const Graph *graph) {
    return (DualAscent){.graph = graph,
                        .full_costs = ALLOCATE(e, i64, graph->arc_count),
                        .costs = ALLOCATE(e, i64, graph->arc_count),
                        .tight_at = ALLOCATE(e, i64, graph->arc_count),
                        .premises =
                            ALLOCATE(e, Premise, graph->node_count + 2 * (size_t)graph->arc_count),
                        .leaders = ALLOCATE(e, u32, graph->node_count),
                        .growing = ALLOCATE(e, u32, graph->node_count),
                        .worths = ALLOCATE(e, i64, graph->node_count),
                        .search = new_dijkstra(e, graph)};
}

bool set_weights(DualAscent *dual, const i64 *weights) {
    const Graph *graph = dual->graph;
    i128 heaviest = 0;
    for (u32 place = 0; place < weight_count(graph); place++)
        heaviest = max128(heaviest, abs128(weights[place]));
    if (heaviest * ((i128)graph->node_count + graph->arc_count) > MOST_WEIGHT)
        return false;
    dual->weights = weights;
    dual->root_toll =
        degree_in(graph->out, graph->root) == 1 ? 0 : 4 * (i64)heaviest * graph->node_count;
    dual->least_cost = 0;
    for (u32 arc = 0; arc < graph->arc_count; arc++) {
        // Outside a tree, an edge may be chosen for its negative weight alone.
        i64 edge = graph->is_tree ? edge_weight(dual, arc) : max64(edge_weight(dual, arc), 0);
        i64 head = weights[graph->edge_count + graph->arcs[arc].head];
        dual->full_costs[arc] = edge + head;
        dual->least_cost = min64(dual->least_cost, min64(edge, 0) + head);
    }
    return true;
}

static void add_premise(DualAscent *dual, Lit literal, i64 worth) {
    assert(worth >= 0);
    if (worth)
        dual->premises[dual->premise_count++] = (Premise){literal, worth};
}

// At most one arc of the tree enters a node, so what is negative there can be paid in advance. All
// chosen nodes pay the same, which keeps the two arcs of an edge equally dear.
static void shift_costs(Engine *e, DualAscent *dual) {
    const Graph *graph = dual->graph;
    for (u32 node = 0; node < graph->node_count && dual->least_cost; node++) {
        i64 shift = node != graph->root && is_true(e, graph->nodes[node]) ? dual->least_cost : 0;
        EACH_ADJACENT (arc, graph->in, node)
            if (!is_false(e, graph->arcs[arc].literal))
                shift = min64(shift, dual->costs[arc]);
        EACH_ADJACENT (arc, graph->in, node)
            dual->costs[arc] -= shift;
        dual->bound += shift;
        e->stats.ticks += 1 + degree_in(graph->in, node);
    }
    EACH_ADJACENT (arc, graph->out, graph->root)
        dual->costs[arc] += dual->root_toll;
    dual->bound -= dual->root_toll;
}

// For the edge that has the arcs from `first` to `last`.
static void pay_for_edge(const Engine *e, DualAscent *dual, u32 first, u32 last) {
    Lit chosen = dual->graph->edges[dual->graph->arcs[first].edge];
    i64 price = dual->graph->is_tree ? min64(dual->costs[first], dual->costs[last])
                                     : edge_weight(dual, first);
    if (price > 0 && is_true(e, chosen)) {
        for (u32 arc = first; arc <= last; arc++)
            dual->costs[arc] -= price;
        dual->bound += price;
        add_premise(dual, chosen, price);
    } else if (price < 0 && !dual->graph->is_tree) {
        if (is_false(e, chosen))
            add_premise(dual, negate(chosen), -price);
        else
            dual->bound += price;
    }
}

static void pay_for_edges(const Engine *e, DualAscent *dual) {
    const Graph *graph = dual->graph;
    for (u32 first = 0, last; first < graph->arc_count; first = last + 1) {
        u32 edge = graph->arcs[first].edge;
        last = first + (first + 1 < graph->arc_count && graph->arcs[first + 1].edge == edge);
        if (edge != NONE)
            pay_for_edge(e, dual, first, last);
    }
}

// A path enters a set around the sink once more than it leaves it, so arcs that lead away from the
// sink grow dearer.
static void grow_around_sink(Engine *e, DualAscent *dual) {
    const Graph *graph = dual->graph;
    Dijkstra *search = &dual->search;
    start_dijkstra(search, graph->reversed, graph->sink);
    i64 radius = 0;
    for (u32 node; (node = nearest_node(e, search)) != NONE;) {
        radius = search->distances[node];
        if (node == graph->root)
            break;
        settle_node(e, search, node, dual->costs);
    }
    for (u32 arc = 0; arc < graph->arc_count; arc++)
        dual->costs[arc] += distance_within(search, graph->arcs[arc].head, radius) -
                            distance_within(search, graph->arcs[arc].tail, radius);
    dual->bound += radius;
    e->stats.ticks += graph->arc_count / 2;
}

static u32 leader_of(u32 *leaders, u32 node) {
    while (leaders[node] != node)
        node = leaders[node] = leaders[leaders[node]];
    return node;
}

// Until it meets a chosen node that has another leader, or has read its budget of arcs. Returns
// whether it can go on.
static bool grow_around(Engine *e, DualAscent *dual, u32 centre, u64 budget) {
    const Graph *graph = dual->graph;
    Dijkstra *search = &dual->search;
    start_dijkstra(search, graph->reversed, centre);
    i64 radius = 0;
    u32 node;
    for (u64 read = 0; (node = nearest_node(e, search)) != NONE;) {
        radius = search->distances[node];
        if (is_true(e, graph->nodes[node]))
            dual->leaders[centre] = leader_of(dual->leaders, node);
        if (dual->leaders[centre] != centre || read >= budget)
            break;
        settle_node(e, search, node, dual->costs);
        read += 1 + degree_in(graph->in, node);
    }
    for (u32 i = 0; i < search->settled.count && radius; i++) {
        u32 head = search->settled.nodes[i];
        EACH_ADJACENT (arc, graph->in, head) {
            i64 entered = distance_within(search, graph->arcs[arc].tail, radius);
            if (entered > search->distances[head]) {
                dual->costs[arc] -= entered - search->distances[head];
                dual->tight_at[arc] = dual->bound + entered;
            }
        }
        e->stats.ticks += degree_in(graph->in, head) / 2;
    }
    dual->bound += radius;
    dual->worths[centre] += radius;
    return node != NONE && dual->leaders[centre] == centre;
}

static void grow_around_chosen(Engine *e, DualAscent *dual, i64 enough) {
    const Graph *graph = dual->graph;
    u32 count = 0;
    for (u32 node = 0; node < graph->node_count; node++) {
        dual->leaders[node] = node;
        dual->worths[node] = 0;
        if (node < graph->root && is_true(e, graph->nodes[node]))
            dual->growing[count++] = node;
    }
    for (u64 budget = FIRST_BUDGET; count; budget += budget / 2) {
        u32 kept = 0;
        for (u32 i = 0; i < count && dual->bound <= enough; i++)
            if (grow_around(e, dual, dual->growing[i], count > 1 ? budget : UINT64_MAX))
                dual->growing[kept++] = dual->growing[i];
        count = kept;
    }
    for (u32 node = 0; node < graph->node_count; node++)
        add_premise(dual, graph->nodes[node], dual->worths[node]);
}

void ascend(Engine *e, DualAscent *dual, i64 enough) {
    const Graph *graph = dual->graph;
    dual->bound = dual->premise_count = 0;
    memcpy(dual->costs, dual->full_costs, graph->arc_count * sizeof(i64));
    // A tree uses each of its edges, and so pays for the shift in them too.
    if (graph->is_tree)
        shift_costs(e, dual);
    pay_for_edges(e, dual);
    if (!graph->is_tree)
        shift_costs(e, dual);
    if (is_true(e, graph->nodes[graph->sink]))
        grow_around_sink(e, dual);
    for (u32 arc = 0; arc < graph->arc_count; arc++)
        dual->tight_at[arc] = dual->bound;
    grow_around_chosen(e, dual, enough);
    for (u32 arc = 0; arc < graph->arc_count; arc++)
        add_premise(dual, negate(graph->arcs[arc].literal), max64(-dual->costs[arc], 0));
    e->stats.ticks += graph->node_count / 2 + graph->arc_count / 2;
}
