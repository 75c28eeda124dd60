#ifndef ENGINE_PROPAGATORS_SUBTOUR_CUTS_H
#define ENGINE_PROPAGATORS_SUBTOUR_CUTS_H

#include "engine/propagators/value_graph.h"

// For the relaxation of a circuit. A node that is `skipped` is its own successor.
void separate_subtours(Engine *e, const ValueGraph *graph, const Lit *skipped);

#endif
