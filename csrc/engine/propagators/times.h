#ifndef ENGINE_PROPAGATORS_TIMES_H
#define ENGINE_PROPAGATORS_TIMES_H

#include "engine/core/propagator.h"

// x * y = z, on bounds.
void add_times(Engine *e, View x, View y, View z);
// base ^ exponent = result, as MiniZinc defines it (engine/propagators/power.c).
void add_power(Engine *e, View base, View exponent, View result);

#endif
