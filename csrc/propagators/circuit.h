// The successors, which are a permutation already, form one tour. A node that is its own successor
// is left out of it. In the graph, item i and value i are the same node.
#ifndef PROPAGATORS_CIRCUIT_H
#define PROPAGATORS_CIRCUIT_H

#include "core/propagator.h"
#include "propagators/value_graph.h"

// skipped[i] says that node i is its own successor.
void add_circuit(Engine *e, const ValueGraph *graph, const Lit *skipped, Strength strength);

#endif
