// For a propagator's `relax`: linear inequalities that its constraint implies.
#ifndef RELAXATION_ROWS_H
#define RELAXATION_ROWS_H

#include "post/sum.h"

// enabled -> sum <= 0. It takes the sum over. Rows with large numbers are left out.
void add_row(Engine *e, Sum sum, Lit enabled);

#endif
