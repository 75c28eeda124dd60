#ifndef PROPAGATORS_MAXIMUM_H
#define PROPAGATORS_MAXIMUM_H

#include "core/propagator.h"

// result = max(items). The minimum is the same on negated views.
void post_maximum(Engine *e, View result, const View *items, u32 count);

#endif
