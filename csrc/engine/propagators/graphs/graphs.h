// The propagators of the graph globals. All are added at the root.
#ifndef ENGINE_PROPAGATORS_GRAPHS_GRAPHS_H
#define ENGINE_PROPAGATORS_GRAPHS_GRAPHS_H

#include "engine/propagators/graphs/graph.h"

// Chosen arcs lead from the origin to every chosen node.
void add_reachability(Engine *e, const Graph *graph);
// Follows from that: what lies on all such paths is chosen.
void add_dominators(Engine *e, const Graph *graph);

// The chosen edges form no cycle, whatever their directions.
void add_forest(Engine *e, const Graph *graph);
// The chosen arcs form no directed cycle.
void add_acyclicity(Engine *e, const Graph *graph);

// No sum in the bounds on a weight is more than a few dozen times this.
#define MOST_WEIGHT ((i64)1 << 54)

// The weights of the chosen edges and nodes add up to at most `limit`, which is within a few times
// MOST_WEIGHT of zero.
typedef struct {
    const i64 *weights; // of the edges, and then of the nodes; not in scratch memory
    View limit;
} WeightLimit;

static inline u32 weight_count(const Graph *graph) {
    return graph->edge_count + graph->node_count;
}

// Adds that multiple of a second limit to the first with which the bound at the root is highest.
// False if none raises it.
bool combine_limits(Engine *e, const Graph *graph, WeightLimit *first, WeightLimit second);

// Bounds a sum that is also posted by itself, on a graph that has a root and reachability from it.
// If it `guides`, the search first tries the light subgraph that it finds.
void add_weight_bound(Engine *e, const Graph *graph, WeightLimit given, bool guides);

#endif
