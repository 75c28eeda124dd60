#include "engine/propagators/graphs/graph.h"

// What paced filtering may cost, on average.
enum { TICKS_PER_WAKE_UP = 3000 };

static Adjacency list_by_tail(Engine *e, const Graph *graph) {
    u32 *first = ALLOCATE(e, u32, (size_t)graph->node_count + 2);
    u32 *arcs = ALLOCATE(e, u32, graph->arc_count);
    for (u32 arc = 0; arc < graph->arc_count; arc++)
        first[graph->arcs[arc].tail + 2]++;
    for (u32 node = 0; node < graph->node_count; node++)
        first[node + 2] += first[node + 1];
    for (u32 arc = 0; arc < graph->arc_count; arc++)
        arcs[first[graph->arcs[arc].tail + 1]++] = arc;
    return (Adjacency){first, arcs};
}

const Graph *new_graph(Engine *e, Graph given) {
    assert(given.node_count >= 2);
    GraphArc *turned = ALLOCATE(e, GraphArc, given.arc_count);
    for (u32 i = 0; i < given.arc_count; i++) {
        GraphArc arc = given.arcs[i];
        turned[i] = (GraphArc){arc.head, arc.tail, arc.literal, arc.edge};
    }
    Graph *graph = ALLOCATE(e, Graph, 2), *reversed = graph + 1;
    *graph = *reversed = given;
    reversed->arcs = turned;
    graph->root = reversed->sink = given.node_count - 2;
    graph->sink = reversed->root = given.node_count - 1;
    graph->out = reversed->in = list_by_tail(e, graph);
    graph->in = reversed->out = list_by_tail(e, reversed);
    graph->reversed = reversed;
    reversed->reversed = graph;
    return graph;
}

u32 find_origin(Engine *e, const Graph *graph) {
    if (is_true(e, graph->nodes[graph->root]))
        return graph->root;
    u32 origin = NONE;
    for (u32 node = 0; node < graph->node_count; node++)
        if (is_true(e, graph->nodes[node]) &&
            (origin == NONE ||
             position_of(e, graph->nodes[node]) < position_of(e, graph->nodes[origin])))
            origin = node;
    e->stats.ticks += graph->node_count / 4;
    return origin;
}

bool is_spanning_tree(const Engine *e, const Graph *graph) {
    for (u32 node = 0; node < graph->node_count; node++)
        if (!is_assigned(e, graph->nodes[node]))
            return false;
    return graph->is_tree;
}

// The earlier of the arc's absence and that of its tail, which may stand for several arcs. NONE if
// the arc was still there.
static Lit obstacle_on(const Engine *e, const Graph *graph, const GraphArc *arc, u32 position) {
    Lit no_arc = negate(arc->literal), no_tail = negate(graph->nodes[arc->tail]);
    bool is_gone = was_true(e, no_arc, position);
    if (was_true(e, no_tail, is_gone ? position_of(e, no_arc) + 1 : position))
        return no_tail;
    return is_gone ? no_arc : NONE;
}

void because_separated(Engine *e, const Graph *graph, Separation separation, NodeSet *side) {
    clear_nodes(side);
    add_node(side, separation.target);
    for (u32 i = 0; i < side->count; i++) {
        EACH_ADJACENT (index, graph->in, side->nodes[i]) {
            const GraphArc *arc = &graph->arcs[index];
            if (index != separation.spared_arc && arc->tail != separation.spared_node &&
                obstacle_on(e, graph, arc, separation.position) == NONE)
                add_node(side, arc->tail);
        }
        e->stats.ticks += 2 + 2 * degree_in(graph->in, side->nodes[i]);
    }
    require(e, !has_node(side, separation.origin));
    for (u32 i = 0; i < side->count; i++) {
        EACH_ADJACENT (index, graph->in, side->nodes[i]) {
            const GraphArc *arc = &graph->arcs[index];
            if (index != separation.spared_arc && arc->tail != separation.spared_node &&
                !has_node(side, arc->tail))
                because(e, obstacle_on(e, graph, arc, separation.position));
        }
    }
    because(e, graph->nodes[separation.origin]);
}

bool run_paced(Engine *e, Propagator *self, Pace *pace, bool (*filter)(Engine *, Propagator *)) {
    if (e->level > 1 && pace->skips) {
        pace->skips--;
        return true;
    }
    u64 start = e->stats.ticks;
    bool is_consistent = filter(e, self);
    pace->skips = is_consistent ? (e->stats.ticks - start) / TICKS_PER_WAKE_UP : 0;
    return is_consistent;
}
