// The successors, which are a permutation already, form one tour. A node that is its own successor
// is left out of it. In the graph, item i and value i are the same node.
#ifndef ENGINE_PROPAGATORS_CIRCUIT_H
#define ENGINE_PROPAGATORS_CIRCUIT_H

#include "engine/core/propagator.h"
#include "engine/propagators/value_graph.h"

// skipped[i] says that node i is its own successor.
Propagator *add_circuit(Engine *e, const ValueGraph *graph, const Lit *skipped, Strength strength);

#endif
