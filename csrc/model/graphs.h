// The graph globals share their first arguments, and one way of counting what is wrong.
#ifndef MODEL_GRAPHS_H
#define MODEL_GRAPHS_H

#include "model/constraints.h"

// Edge i leads from node from[i] to node to[i], and the nodes count from 1. A Boolean says of each
// edge and node whether it is chosen. A kind has as many of the other arguments as it needs.
enum { GRAPH_FROM, GRAPH_TO, GRAPH_EDGES, GRAPH_NODES, GRAPH_ROOT, GRAPH_SINK, GRAPH_IS_DIRECTED };

typedef struct {
    bool is_directed;
    bool is_tree;  // as a path is too
    u32 end_count; // a root, and then a sink
} GraphShape;

static inline GraphShape graph_shape(const Model *m, const Constraint *c) {
    if (c->kind == KIND_PATH)
        return (GraphShape){constant_argument(m, c, GRAPH_IS_DIRECTED) != 0, true, 2};
    return (GraphShape){c->kind != KIND_CONNECTED && c->kind != KIND_TREE,
                        c->kind == KIND_TREE || c->kind == KIND_ARBORESCENCE,
                        c->count - GRAPH_ROOT};
}

// From 0; NONE if there is no such node.
static inline u32 node_index(i64 number, u32 node_count) {
    return number >= 1 && number <= node_count ? (u32)(number - 1) : NONE;
}

// A slot is an edge; after those, a node; and then an end.
typedef struct {
    Kind kind;
    GraphShape shape;
    u32 edge_count, node_count;
    u32 *tails, *heads; // both NONE if one is no node
    const i64 *values;  // per slot
    bool *is_suspect;   // per slot: changing it might mend a fault

    u32 *groups, *queue, *entries, *exits, *first_out; // per node
    u32 *next_out;                                     // per edge
} Subgraph;

// In the given arena.
Subgraph new_subgraph(const Model *m, const Constraint *c, Context *context, Arena *arena);
// Zero if the constraint holds of the values. It marks the suspects, and takes linear time.
u32 count_graph_faults(Subgraph *subgraph, const i64 *values);

#endif
