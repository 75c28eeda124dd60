// An engine is a core with a search on it.
#include "engine/core/engine.h"

#include <stdlib.h>

#include "engine/api.h"
#include "engine/search/search.h"

static Outcome set_up(Engine *e, const Settings *settings) {
    ENTER(e);
    set_up_core(e, settings);
    set_up_search(e);
    return OUTCOME_OK;
}

Engine *engine_new(const Settings *settings) {
    Engine *e = calloc(1, sizeof(Engine));
    if (!e || set_up(e, settings) == OUTCOME_OK)
        return e;
    engine_free(e);
    return NULL;
}

void engine_free(Engine *e) {
    free_core(e);
    free(e);
}
