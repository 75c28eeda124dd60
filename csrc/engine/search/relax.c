// The API call that works on the relaxation between runs.
#include "engine/relaxation/relaxation.h"
#include "engine/search/search.h"

Outcome engine_relax(Engine *e, uint32_t most_entries, uint64_t ticks, RelaxationReport *report) {
    *report = (RelaxationReport){RELAXED_IN_VAIN, 0};
    ENTER(e);
    if (e->has_open_bounds || !e->objective.exists || is_literal(e->objective.operand))
        return OUTCOME_OK;
    settle_at_root(e);
    name_debug_step(e, "the work on the root's LP");
    *report = relax_root(e, most_entries, ticks);
    return OUTCOME_OK;
}
