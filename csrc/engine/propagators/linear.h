#ifndef ENGINE_PROPAGATORS_LINEAR_H
#define ENGINE_PROPAGATORS_LINEAR_H

#include "engine/core/propagator.h"
#include "engine/core/sum.h"

// enabled -> sum <= 0, for a normalised sum.
void add_linear(Engine *e, Sum sum, Lit enabled);
// The same where 64 bits may not do (engine/propagators/linear_wide.c).
void add_wide_linear(Engine *e, Sum sum, Lit enabled);
bool is_narrow_sum(const Engine *e, Sum sum);

#endif
