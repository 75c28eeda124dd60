// Work on the relaxation between runs.
#include "engine/relaxation/relaxation.h"
#include "engine/search/search.h"

Outcome engine_relax(Engine *e, const RootWork *work, RootReport *report) {
    *report = (RootReport){RELAXED_IN_VAIN, -INFINITY, 0, false};
    ENTER(e);
    settle_at_root(e);
    name_debug_step(e, "the work on the root's LP");
    if (!has_relaxation(e))
        build_relaxation(e, *work);
    if (has_relaxation(e))
        *report = work_on_root(e, *work);
    return OUTCOME_OK;
}
