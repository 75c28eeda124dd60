#ifndef ENGINE_PROPAGATORS_EQUATION_VALUES_H
#define ENGINE_PROPAGATORS_EQUATION_VALUES_H

#include "engine/core/propagator.h"
#include "engine/core/sum.h"

// Domain consistency for sum = 0, beside the propagators of its bounds. It sleeps until it is
// switched to domain strength. Adds nothing if the sum, which is normalised, is too large for it or
// has no holes to reason about.
void offer_equation_values(Engine *e, Sum sum);
// Retires those that sleep.
void retire_sleeping_equations(Engine *e);
// Undoes that. False if none has ever been offered.
bool recall_retired_equations(Engine *e);

#endif
