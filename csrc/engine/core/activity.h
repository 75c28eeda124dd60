// Conflict activity (VSIDS). A Boolean enters the heap when a conflict first involves it.
#ifndef ENGINE_CORE_ACTIVITY_H
#define ENGINE_CORE_ACTIVITY_H

#include "engine/core/state.h"

#define SLOT_INACTIVE NONE
#define SLOT_POPPED (NONE - 1)

void bump_activity(Engine *e, Lit literal);
void decay_activity(Engine *e);
void deactivate(Engine *e, u32 boolean);
// The positive literal of the most active unassigned Boolean, or NONE.
Lit most_active_literal(Engine *e);
// After backtracking: returns to the heap what was popped since `mark` and is unassigned again.
void restore_popped(Engine *e, u32 mark);

#endif
