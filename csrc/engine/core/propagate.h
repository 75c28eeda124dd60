#ifndef ENGINE_CORE_PROPAGATE_H
#define ENGINE_CORE_PROPAGATE_H

#include "engine/core/state.h"

// To the common fixpoint. On conflict it returns false, and the antecedents from e->reason_start
// on cannot all hold. Below the root it also returns false on reaching e->propagation_limit.
bool propagate(Engine *e);

// At the root, where a conflict ends the search: clauses only, or everything.
void settle(Engine *e);
void propagate_root(Engine *e);

#endif
