#ifndef ENGINE_PROPAGATORS_NVALUE_H
#define ENGINE_PROPAGATORS_NVALUE_H

#include "engine/core/propagator.h"
#include "engine/propagators/value_graph.h"

// Strengthens total = the number of true literals in `used`, where used[v] says that some item
// takes value v of the graph. At value strength it sleeps.
void add_nvalue_bound(Engine *e, const ValueGraph *graph, const Lit *used, View total,
                      Strength strength);

#endif
