#ifndef ENGINE_PROPAGATORS_MAXIMUM_H
#define ENGINE_PROPAGATORS_MAXIMUM_H

#include "engine/core/propagator.h"

// result = max(items). The minimum is the same on negated views.
void post_maximum(Engine *e, View result, const View *items, u32 count);

#endif
