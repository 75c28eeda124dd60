// The all-different constraints that hide among disequalities x != y + c.
#ifndef LOWER_CLIQUES_H
#define LOWER_CLIQUES_H

#include "lower/forms.h"

// Marks the rows that they cover. The result lasts as long as the engine.
Constraints find_cliques(Engine *e, const Source *sources, u32 count);

#endif
