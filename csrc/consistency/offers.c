// Propagators that are posted only so that probing can try them.
#include "consistency/api.h"
#include "core/propagate.h"
#include "post/terms.h"
#include "propagators/equation_values.h"
#include "search/search.h"

enum { LONGEST_EQUATION = 16 };

Outcome engine_offer_equations(Engine *e, const Constraints *equations) {
    ENTER(e);
    settle_at_root(e);
    if (recall_retired_equations(e))
        return OUTCOME_OK;
    for (u32 row = 0; row < equations->rows; row++) {
        Call call = {.pool = equations->pool,
                     .arguments = equations->arguments + 2 * (size_t)equations->arity * row};
        TermArray weights = arg_array(&call, 0), terms = arg_array(&call, 1);
        if (terms.count > LONGEST_EQUATION || equations->strength[row] != STRENGTH_DEFAULT)
            continue;
        Sum sum = new_sum(e, terms.count + 1);
        for (u32 i = 0; i < terms.count; i++)
            sum_add(e, &sum, term_constant(e, weights.terms[i]), term_operand(e, terms.terms[i]));
        sum_add(e, &sum, -1, arg_operand(e, &call, 2));
        normalize_sum(e, &sum);
        offer_equation_values(e, sum);
        release_scratch(e);
        e->stats.ticks += 10 * (u64)terms.count;
    }
    propagate_root(e);
    return OUTCOME_OK;
}

Outcome engine_withdraw_offers(Engine *e) {
    ENTER(e);
    settle_at_root(e);
    retire_sleeping_equations(e);
    return OUTCOME_OK;
}
