// What holds of the core as a whole at a fixpoint, for assert_costly. Each takes linear time.
#ifndef ENGINE_CORE_INVARIANTS_H
#define ENGINE_CORE_INVARIANTS_H

#include "engine/core/state.h"

// The bounds are values of the domain, and the bound and equality literals agree with them.
bool are_literals_in_step(const Engine *e);
// Every stored clause has its first two literals watched, and none of the model's is unit.
bool are_clauses_watched(const Engine *e);
// The activities form a heap, whose members know their slots.
bool is_activity_heap(const Engine *e);

#endif
