// Changes to what a model asks for.
#ifndef MODEL_RESTATE_H
#define MODEL_RESTATE_H

#include "model/constraints.h"

// By its domain or, where that cannot say it, by constraints. The ends of 64 bits are no bounds.
void confine_term(Model *m, Term term, i64 low, i64 high);

#endif
