#ifndef ENGINE_PROPAGATORS_EQUAL_H
#define ENGINE_PROPAGATORS_EQUAL_H

#include "engine/core/propagator.h"

// What enabled -> x = y says about single values, for encoded views. Bounds are left to others.
void add_equal_values(Engine *e, View x, View y, Lit enabled);

#endif
