#ifndef ENGINE_PROPAGATORS_MAXIMUM_H
#define ENGINE_PROPAGATORS_MAXIMUM_H

#include "engine/core/propagator.h"

// result <= max(items), for two items or more.
void add_maximum(Engine *e, View result, const View *items, u32 count);

#endif
