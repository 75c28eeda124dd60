#ifndef ENGINE_PROPAGATORS_TIMES_H
#define ENGINE_PROPAGATORS_TIMES_H

#include "engine/core/propagator.h"

// x * y = z, on bounds.
void add_times(Engine *e, View x, View y, View z);
// base ^ exponent = result, as MiniZinc defines it (engine/propagators/power.c).
void add_power(Engine *e, View base, View exponent, View result);
// A negative exponent gives 1 div base^-exponent; the base is not 0 then.
i64 saturated_power(i64 base, i64 exponent);

#endif
