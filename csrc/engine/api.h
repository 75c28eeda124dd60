// The engine as Python sees it: an opaque handle and flat arrays.
//
// Order of calls: engine_new, the lowering, the search set-up, engine_prepare,
// engine_probe_failed_literals, then engine_search in slices.
#ifndef ENGINE_API_H
#define ENGINE_API_H

#include "engine/search/api.h"

Engine *engine_new(const Settings *settings);
void engine_free(Engine *e);

#endif
