// Building the graph from the model.
#ifndef LOCAL_GRAPH_H
#define LOCAL_GRAPH_H

#include "local/measure.h"

// All of it. The variables start with the given values, or with random ones if that is null.
void build_graph(LocalSearch *ls, const i64 *values);

// Its steps. Appending moves the nodes and the variables.
Node *append_node(LocalSearch *ls, const Measure *measure, u32 constraint);
void gather_addends(LocalSearch *ls, Node *node);
// Says which node defines which variable, perhaps in cycles. There is a node per constraint.
void choose_definitions(LocalSearch *ls, const u32 *nodes);
// Gives the nodes their levels. A variable that would close a cycle is searched instead.
void order_nodes(LocalSearch *ls);

#endif
