// The core's life cycle.
#ifndef ENGINE_CORE_ENGINE_H
#define ENGINE_CORE_ENGINE_H

#include "engine/core/state.h"

// For a zeroed engine.
void set_up_core(Engine *e, const Settings *settings);
// An upper layer that takes memory outside the arenas has it released here, latest layer first.
// The call can fail, so it comes when the layer's state exists and before that owns anything.
void on_free(Engine *e, void (*release)(Engine *e));
void free_core(Engine *e);

#endif
