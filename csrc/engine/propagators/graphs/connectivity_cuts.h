// What the relaxation knows of a subgraph whose nodes are all reached from its origin.
#ifndef ENGINE_PROPAGATORS_GRAPHS_CONNECTIVITY_CUTS_H
#define ENGINE_PROPAGATORS_GRAPHS_CONNECTIVITY_CUTS_H

#include "engine/propagators/graphs/graph.h"

void relax_graph(Engine *e, const Graph *graph);
void separate_connectivity(Engine *e, const Graph *graph);

#endif
