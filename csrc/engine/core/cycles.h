#ifndef ENGINE_CORE_CYCLES_H
#define ENGINE_CORE_CYCLES_H

#include "engine/core/state.h"

// Looks at most `steps` back from a bound change for a cycle such as x < y, y < x, which would
// raise its bounds one lap at a time. If there is one, reports its conditions as a conflict.
bool find_creeping_cycle(Engine *e, u32 position, u64 steps);

#endif
