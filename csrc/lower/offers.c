// Propagators that are posted only so that probing can try them.
#include "engine/core/propagate.h"
#include "engine/encodings/linear.h"
#include "engine/propagators/equation_values.h"
#include "engine/search/search.h"
#include "lower/call.h"

enum { LONGEST_EQUATION = 16 };

Outcome engine_offer_equations(Engine *e, const Constraints *equations) {
    ENTER(e);
    settle_at_root(e);
    if (recall_retired_equations(e))
        return OUTCOME_OK;
    for (u32 row = 0; row < equations->rows; row++) {
        Call call = call_in_row(equations, row);
        u32 length = arg_length(&call, 1);
        if (length > LONGEST_EQUATION || call.strength != STRENGTH_DEFAULT)
            continue;
        Sum sum = weighted_sum(e, &call);
        normalize_sum(e, &sum);
        offer_equation_values(e, sum);
        release_scratch(e);
        e->stats.ticks += 10 * (u64)length;
    }
    propagate_root(e);
    return OUTCOME_OK;
}
