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

// The weights of the chosen nodes and edges add up to at most `limit`.
typedef struct {
    const i64 *nodes, *edges; // not in scratch memory
    View limit;
} Weights;

// Bounds a sum that is also posted by itself, on a graph that has a root and reachability from it.
// If it `guides`, the search first tries the light subgraph that it finds.
void add_weight_bound(Engine *e, const Graph *graph, Weights weights, bool guides);

#endif
