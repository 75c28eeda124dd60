// The all-different constraints that hide among disequalities x != y + c.
#ifndef SIMPLIFY_CLIQUES_H
#define SIMPLIFY_CLIQUES_H

#include "simplify/forms.h"

// Marks the rows that they cover. The result lasts as long as the engine.
Constraints find_cliques(Engine *e, const Source *sources, u32 count);

#endif
