// Keeps the bounds of an integer and its equality literals in step.
#ifndef ENGINE_CORE_CHANNEL_H
#define ENGINE_CORE_CHANNEL_H

#include "engine/core/reason.h"

bool channel_bound(Engine *e, Var x, u32 position);
bool channel_equals(Engine *e, Lit literal);
bool channel_differs(Engine *e, Lit literal);
void explain_channel(Engine *e, Reason reason, Goal goal);

#endif
