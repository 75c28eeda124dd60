// Propagators that are posted only so that probing can try them.
#include "engine/core/propagate.h"
#include "engine/encodings/linear.h"
#include "engine/propagators/equation_values.h"
#include "engine/search/search.h"
#include "lower/call.h"

enum { LONGEST_EQUATION = 16 };

Outcome engine_offer_equations(Engine *e) {
    ENTER(e);
    settle_at_root(e);
    if (recall_retired_equations(e))
        return OUTCOME_OK;
    EACH_CONSTRAINT (index, model_of(e)) {
        const Constraint *c = constraint_at(model_of(e), index);
        if (!is_equation(c) || c->count > LONGEST_EQUATION || c->strength != STRENGTH_DEFAULT ||
            has_huge_weights(model_of(e), c))
            continue;
        offer_equation_values(e, lowered_sum(e, c));
        release_scratch(e);
        e->stats.ticks += 10 * (u64)c->count;
    }
    propagate_root(e);
    return OUTCOME_OK;
}
