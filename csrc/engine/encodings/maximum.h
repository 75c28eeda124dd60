#ifndef ENGINE_ENCODINGS_MAXIMUM_H
#define ENGINE_ENCODINGS_MAXIMUM_H

#include "engine/encodings/encoding.h"

// result = max(items). The minimum is the same on negated views.
void post_maximum(Engine *e, View result, const View *items, u32 count);

#endif
