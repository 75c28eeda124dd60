#ifndef PROPAGATORS_NOT_EQUAL_H
#define PROPAGATORS_NOT_EQUAL_H

#include "post/sum.h"

// enabled -> sum != 0, for a normalised sum without literals.
void add_not_equal(Engine *e, Sum sum, Lit enabled);

#endif
