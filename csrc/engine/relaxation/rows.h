// For a propagator's `relax`: linear inequalities that its constraint implies.
#ifndef ENGINE_RELAXATION_ROWS_H
#define ENGINE_RELAXATION_ROWS_H

#include "engine/core/propagator.h"
#include "engine/core/sum.h"

// enabled -> sum <= 0. It takes the sum over. Rows with large numbers are left out.
void add_row(Engine *e, Sum sum, Lit enabled);

#endif
