// The graph globals. A tree or a path is directed away from its root, with a literal for each way
// along an undirected edge. Then one arc enters each chosen node, which clauses can say.
#include "lower/graphs.h"

#include "engine/core/variables.h"
#include "engine/encodings/gates.h"
#include "model/graphs.h"

typedef struct {
    Graph graph;
    Lit *nodes;
    GraphArc *arcs;
    u32 count; // of the nodes that are not artificial
} Draft;

static void add_arc(Engine *e, Draft *draft, GraphArc arc) {
    if (!is_false(e, arc.literal))
        draft->arcs[draft->graph.arc_count++] = arc;
}

static void add_undirected_edge(Engine *e, Draft *draft, GraphArc arc) {
    Lit chosen = arc.literal, forth = chosen, back = chosen;
    if (draft->graph.is_tree && !is_false(e, chosen)) {
        forth = new_literal(e);
        back = is_true(e, chosen) ? negate(forth) : new_literal(e);
        link_any(e, (Lit[]){forth, back}, 2, chosen, negate(chosen));
        ADD_CLAUSE(e, negate(forth), negate(back));
    }
    add_arc(e, draft, (GraphArc){arc.tail, arc.head, forth, arc.edge});
    add_arc(e, draft, (GraphArc){arc.head, arc.tail, back, arc.edge});
}

static void add_edges(Engine *e, const Call *call, Draft *draft, GraphShape shape) {
    const i64 *from = arg_constants(e, call, GRAPH_FROM), *to = arg_constants(e, call, GRAPH_TO);
    for (u32 edge = 0; edge < draft->graph.edge_count; edge++) {
        GraphArc arc = {node_index(from[edge], draft->count), node_index(to[edge], draft->count),
                        draft->graph.edges[edge], edge};
        bool bars_loops = shape.is_tree || call->kind == KIND_DAG;
        if (arc.tail == NONE || arc.head == NONE || (arc.tail == arc.head && bars_loops)) {
            add_fact(e, negate(arc.literal));
            continue;
        }
        ADD_CLAUSE(e, negate(arc.literal), draft->nodes[arc.head]);
        if (call->kind != KIND_DAG)
            ADD_CLAUSE(e, negate(arc.literal), draft->nodes[arc.tail]);
        if (shape.is_directed)
            add_arc(e, draft, arc);
        else
            add_undirected_edge(e, draft, arc);
    }
}

// The root, or else the sink, is joined to the node that an argument names.
static void add_end(Engine *e, const Call *call, Draft *draft, bool is_root) {
    Operand end = arg_operand(e, call, is_root ? GRAPH_ROOT : GRAPH_SINK);
    restrict_operand(e, end, (Ranges){&(Range){1, draft->count}, 1});
    if (!is_literal(end))
        encode(e, end.view);
    u32 artificial = draft->count + !is_root;
    draft->nodes[artificial] = LIT_TRUE;
    for (u32 node = 0; node < draft->count; node++) {
        Lit is_end = operand_eq_literal(e, end, (i64)node + 1);
        ADD_CLAUSE(e, negate(is_end), draft->nodes[node]);
        add_arc(e, draft,
                (GraphArc){is_root ? artificial : node, is_root ? node : artificial, is_end, NONE});
    }
}

// Any chosen node will do for an undirected graph. If none is known, a tree takes its first, and
// another subgraph goes without.
static void add_any_root(Engine *e, Draft *draft) {
    add_clause(e, draft->nodes, draft->count);
    u32 root = draft->count, known = 0;
    while (known < draft->count && !is_true(e, draft->nodes[known]))
        known++;
    if (known < draft->count) {
        draft->nodes[root] = LIT_TRUE;
        add_arc(e, draft, (GraphArc){root, known, LIT_TRUE, NONE});
    } else if (draft->graph.is_tree) {
        draft->nodes[root] = LIT_TRUE;
        Lit none_yet = LIT_TRUE;
        for (u32 node = 0; node < draft->count; node++) {
            add_arc(e, draft,
                    (GraphArc){root, node, gate_and(e, none_yet, draft->nodes[node]), NONE});
            none_yet = gate_and(e, none_yet, negate(draft->nodes[node]));
        }
        add_fact(e, negate(none_yet));
    }
}

static void post_reachability(Engine *e, const Graph *graph) {
    Lit *entries = SCRATCH(e, Lit, graph->arc_count);
    for (u32 node = 0; node < graph->node_count && is_true(e, graph->nodes[graph->root]); node++) {
        u32 count = 0;
        EACH_ADJACENT (arc, graph->in, node)
            entries[count++] = graph->arcs[arc].literal;
        if (node != graph->root)
            add_conditional_clause(e, graph->nodes[node], entries, count);
        if (graph->is_tree)
            add_at_most_one(e, entries, count);
    }
    add_reachability(e, graph);
    add_dominators(e, graph);
}

static Lit *kept_literals(Engine *e, const Call *call, u32 argument, u32 extra) {
    u32 count = arg_length(call, argument);
    Lit *kept = ALLOCATE(e, Lit, (size_t)count + extra);
    const Lit *literals = arg_literals(e, call, argument);
    for (u32 i = 0; i < count + extra; i++)
        kept[i] = i < count ? literals[i] : LIT_FALSE;
    return kept;
}

void lower_graph(Engine *e, const Call *call) {
    GraphShape shape = graph_shape(call->model, call->constraint);
    u32 count = arg_length(call, GRAPH_NODES), edge_count = arg_length(call, GRAPH_EDGES);
    if (!count && call->kind != KIND_DAG)
        add_fact(e, LIT_FALSE);
    size_t most_arcs = (2 - shape.is_directed) * (size_t)edge_count + 2 * (size_t)count;
    Draft draft = {.nodes = kept_literals(e, call, GRAPH_NODES, 2),
                   .arcs = ALLOCATE(e, GraphArc, most_arcs),
                   .count = count};
    draft.graph = (Graph){.nodes = draft.nodes,
                          .edges = kept_literals(e, call, GRAPH_EDGES, 0),
                          .arcs = draft.arcs,
                          .node_count = count + 2,
                          .edge_count = edge_count,
                          .is_tree = shape.is_tree};
    add_edges(e, call, &draft, shape);
    if (call->kind == KIND_DAG) {
        add_acyclicity(e, new_graph(e, draft.graph));
        return;
    }
    if (shape.end_count == 0)
        add_any_root(e, &draft);
    for (u32 end = 0; end < shape.end_count; end++)
        add_end(e, call, &draft, end == 0);
    const Graph *graph = new_graph(e, draft.graph);
    post_reachability(e, graph);
    if (call->kind == KIND_PATH)
        post_reachability(e, graph->reversed);
    if (shape.is_tree)
        add_forest(e, graph);
    if (is_true(e, graph->nodes[graph->root]))
        bound_graph_sums(e, call, graph);
}
