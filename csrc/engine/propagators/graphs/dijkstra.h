// Dijkstra's algorithm on the arcs that may still be chosen, a node at a time.
#ifndef ENGINE_PROPAGATORS_GRAPHS_DIJKSTRA_H
#define ENGINE_PROPAGATORS_GRAPHS_DIJKSTRA_H

#include "engine/propagators/graphs/graph.h"

typedef struct {
    const Graph *graph;
    i64 *distances; // of the nodes that are marked as seen
    u32 *last_arcs; // the same, but for the start
    Marks seen;
    NodeSet settled;
    u32 *heap, heap_size;
    u32 *places; // of the seen nodes in the heap, or NONE
} Dijkstra;

// For the graph and its reverse.
Dijkstra new_dijkstra(Engine *e, const Graph *graph);
void start_dijkstra(Dijkstra *d, const Graph *graph, u32 start);
// Makes a node a start too. Settled nodes that this brings nearer come up again.
void add_start(Dijkstra *d, u32 node);
// Takes the nearest node off the heap; NONE if there is none.
u32 nearest_node(Engine *e, Dijkstra *d);
// An arc that may be chosen must not cost less than nothing.
void settle_node(Engine *e, Dijkstra *d, u32 node, const i64 *costs);

// The distance, or `radius` if the node was not settled by then.
static inline i64 distance_within(const Dijkstra *d, u32 node, i64 radius) {
    return has_node(&d->settled, node) ? d->distances[node] : radius;
}

#endif
