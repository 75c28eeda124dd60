#ifndef ENGINE_PROPAGATORS_NOT_EQUAL_H
#define ENGINE_PROPAGATORS_NOT_EQUAL_H

#include "engine/core/propagator.h"
#include "engine/core/sum.h"

// enabled -> sum != 0, for a normalised sum without literals.
void add_not_equal(Engine *e, Sum sum, Lit enabled);

#endif
