// A chosen arc enters every set that has a chosen node and not the origin. On the arcs of a tree,
// that is the directed cut relaxation (Koch and Martin, 1998). Violated sets are minimum cuts. The
// nodes are taken by falling value, and each joins the sources once it is done, so that one flow
// serves all and its paths stay short (Hao and Orlin, 1994).
#include "engine/propagators/graphs/connectivity_cuts.h"

#include <math.h>

#include "engine/relaxation/rows.h"

// A round ends after so many ticks per arc, or LEAST_TICKS if that is more.
enum { TICKS_PER_ARC = 100, LEAST_TICKS = 1 << 17, VALUE_STEPS = 1 << 20 };

static const double LEAST_VIOLATION = 0.02, LEAST_FLOW = 1e-6;

static void relax_orientations(Engine *e, const Graph *graph) {
    for (const GraphArc *arc = graph->arcs + 1; arc < graph->arcs + graph->arc_count; arc++) {
        if (arc->edge == NONE || arc->edge != arc[-1].edge)
            continue;
        Sum sum = new_sum(e, 3);
        sum_add_literal(e, &sum, 1, arc[-1].literal);
        sum_add_literal(e, &sum, 1, arc->literal);
        sum_add_literal(e, &sum, -1, graph->edges[arc->edge]);
        add_equation_row(e, sum);
    }
}

void relax_graph(Engine *e, const Graph *graph) {
    if (!is_true(e, graph->nodes[graph->root]))
        return;
    if (graph->is_tree && graph->root < graph->sink)
        relax_orientations(e, graph);
    for (u32 node = 0; node < graph->node_count; node++) {
        if (node == graph->root)
            continue;
        Sum sum = new_sum(e, degree_in(graph->in, node) + 1);
        sum_add_literal(e, &sum, 1, graph->nodes[node]);
        EACH_ADJACENT (arc, graph->in, node)
            sum_add_literal(e, &sum, -1, graph->arcs[arc].literal);
        if (graph->is_tree)
            add_equation_row(e, sum);
        else
            add_row(e, sum, LIT_TRUE);
    }
}

typedef struct {
    const Graph *graph;
    double *spare, *flow; // per arc; together its value
    bool *is_source;
    NodeSet side;
    u32 *next_arcs; // per node of `side`: the way on to the target, along the arc or against it
} Flows;

static bool reach(Flows *net, u32 node, u32 arc, double room) {
    if (room <= LEAST_FLOW || !add_node(&net->side, node))
        return false;
    net->next_arcs[node] = arc;
    return net->is_source[node];
}

// Searches back from the target. Returns the source that can send it more, or NONE.
static u32 find_source(Engine *e, Flows *net, u32 target) {
    const Graph *graph = net->graph;
    clear_nodes(&net->side);
    add_node(&net->side, target);
    for (u32 i = 0; i < net->side.count; i++) {
        u32 node = net->side.nodes[i];
        e->stats.ticks += 1 + degree_in(graph->in, node);
        EACH_ADJACENT (arc, graph->in, node)
            if (reach(net, graph->arcs[arc].tail, arc, net->spare[arc]))
                return graph->arcs[arc].tail;
        EACH_ADJACENT (arc, graph->out, node)
            if (reach(net, graph->arcs[arc].head, arc, net->flow[arc]))
                return graph->arcs[arc].head;
    }
    return NONE;
}

static u32 far_end(const GraphArc *arc, u32 node) {
    return arc->tail == node ? arc->head : arc->tail;
}

// Returns how much it sent.
static double augment(Flows *net, u32 source, u32 target, double most) {
    const GraphArc *arcs = net->graph->arcs;
    for (u32 node = source; node != target; node = far_end(&arcs[net->next_arcs[node]], node)) {
        u32 arc = net->next_arcs[node];
        most = fmin(most, arcs[arc].tail == node ? net->spare[arc] : net->flow[arc]);
    }
    for (u32 node = source; node != target; node = far_end(&arcs[net->next_arcs[node]], node)) {
        u32 arc = net->next_arcs[node];
        double sent = arcs[arc].tail == node ? most : -most;
        net->flow[arc] += sent;
        net->spare[arc] -= sent;
    }
    return most;
}

static void cut_side(Engine *e, const Flows *net, u32 origin, u32 target) {
    const Graph *graph = net->graph;
    for (u32 i = 0; i < net->side.count; i++)
        EACH_ADJACENT (arc, graph->in, net->side.nodes[i])
            if (!has_node(&net->side, graph->arcs[arc].tail))
                add_to_cut(e, -1, literal_operand(graph->arcs[arc].literal));
    add_to_cut(e, 1, literal_operand(graph->nodes[origin]));
    add_to_cut(e, 1, literal_operand(graph->nodes[target]));
    finish_cut(e, 1);
}

static double node_value(const Engine *e, const Graph *graph, u32 node) {
    return relaxed_value(e, literal_operand(graph->nodes[node]));
}

// Each node is in the low half of its number.
static const i64 *nodes_by_falling_value(Engine *e, const Graph *graph) {
    i64 *order = SCRATCH(e, i64, graph->node_count);
    for (u32 node = 0; node < graph->node_count; node++)
        order[node] = (i64)(VALUE_STEPS * fmax(1 - node_value(e, graph, node), 0)) << 32 | node;
    sort_distinct(order, graph->node_count);
    return order;
}

void separate_connectivity(Engine *e, const Graph *graph) {
    u32 count = graph->node_count;
    Flows net = {.graph = graph,
                 .spare = SCRATCH(e, double, graph->arc_count),
                 .flow = SCRATCH(e, double, graph->arc_count),
                 .is_source = SCRATCH(e, bool, count),
                 .side = {SCRATCH(e, u32, count), 0, {SCRATCH(e, u64, count), 1}},
                 .next_arcs = SCRATCH(e, u32, count)};
    for (u32 arc = 0; arc < graph->arc_count; arc++)
        net.spare[arc] = relaxed_value(e, literal_operand(graph->arcs[arc].literal));
    const i64 *order = nodes_by_falling_value(e, graph);
    e->stats.ticks += graph->arc_count + 8 * (u64)count;
    u32 origin = is_true(e, graph->nodes[graph->root]) ? graph->root : (u32)order[0];
    net.is_source[origin] = true;
    u64 last_tick = e->stats.ticks + max64(TICKS_PER_ARC * (i64)graph->arc_count, LEAST_TICKS);
    for (u32 i = 0; i < count && e->stats.ticks < last_tick; i++) {
        u32 target = (u32)order[i], source = origin;
        double missing = node_value(e, graph, origin) + node_value(e, graph, target) - 1;
        while (target != origin && missing > LEAST_VIOLATION &&
               (source = find_source(e, &net, target)) != NONE)
            missing -= augment(&net, source, target, missing);
        if (source == NONE)
            cut_side(e, &net, origin, target);
        net.is_source[target] = true;
    }
}
