// No two items are equal, unless their value is exempt.
#ifndef ENGINE_PROPAGATORS_ALL_DIFFERENT_H
#define ENGINE_PROPAGATORS_ALL_DIFFERENT_H

#include "engine/core/operand.h"
#include "engine/core/propagator.h"
#include "engine/propagators/value_graph.h"

// Enforces it for domains that are too wide for a value graph, at value strength.
void add_distinct_values(Engine *e, const View *items, u32 count, Ranges exempt);
// Adds the stronger reasoning to a constraint that is enforced already. Without a graph, which may
// be null, bounds strength is the most that it has.
Propagator *add_hall_reasoning(Engine *e, const View *items, u32 count, Ranges exempt,
                               const ValueGraph *graph, Strength strength);

#endif
