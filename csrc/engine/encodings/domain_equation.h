#ifndef ENGINE_ENCODINGS_DOMAIN_EQUATION_H
#define ENGINE_ENCODINGS_DOMAIN_EQUATION_H

#include "engine/encodings/linear.h"

// sum = 0, for a normalised sum. At domain strength it is domain consistent if its variables other
// than the largest have at most 2^14 combinations of values; or, as in an index computation, at
// most 2^18 and twice the values of the largest. Beyond that, or the budget for clauses, it is on
// bounds.
void post_domain_equation(Engine *e, Sum sum, Strength strength);

#endif
