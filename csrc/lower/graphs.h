#ifndef LOWER_GRAPHS_H
#define LOWER_GRAPHS_H

#include "engine/propagators/graphs/graphs.h"
#include "lower/call.h"

// Finds the sums of the model that weigh the graph, and gives each a bound (lower/graph_sums.c).
void bound_graph_sums(Engine *e, const Call *call, const Graph *graph);

#endif
