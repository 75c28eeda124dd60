#ifndef ENGINE_PROPAGATORS_ELEMENT_H
#define ENGINE_PROPAGATORS_ELEMENT_H

#include "engine/core/propagator.h"

// result = items[index] on bounds, where `chosen` has the literals of the index, which counts
// from 1. An item that cannot be chosen is never looked at.
void add_element(Engine *e, View index, const Lit *chosen, const View *items, u32 count,
                 View result);

#endif
