#include "engine/core/limits.h"

#include "engine/core/analyze.h"
#include "engine/core/leap.h"
#include "engine/core/propagator.h"
#include "engine/core/reason.h"
#include "engine/core/variables.h"

void record_open_bound(Engine *e) {
    if (e->guard == LIT_TRUE)
        e->guard = new_literal(e);
    e->has_open_bounds = e->vetting = e->explaining = true;
}

void because_limit(Engine *e) {
    if (e->level)
        because(e, e->guard);
    else
        e->limit_in_reason = true;
}

bool is_vetoed(Engine *e, Reason reason, Atom conclusion) {
    assert(e->level == 0);
    // A stored reason may serve several changes, so its use of a limit stands until the next
    // propagator.
    bool used_before = e->limit_in_reason;
    u32 size = e->antecedents.size;
    e->limit_in_reason = used_before && reason.kind == REASON_STORED;
    explain(e, reason, (Goal){conclusion, e->trail_size});
    bool vetoed = e->limit_in_reason;
    e->antecedents.size = size;
    e->limit_in_reason = used_before;
    if (vetoed && e->running && !e->running->parked) {
        e->running->parked = true;
        VEC_PUSH(e, e->parked, e->running);
    }
    return vetoed;
}

void review_open_bounds(Engine *e) {
    assert(e->level == 0);
    for (Var x = 0; x < 2 * e->int_count; x++)
        if (is_open(e, x))
            return;
    e->has_open_bounds = e->vetting = false;
    e->explaining = e->settings.learning;
    VEC_EACH (parked, e->parked)
        schedule(e, *parked);
    if (!is_assigned(e, e->guard))
        assign(e, e->guard, fact_reason());
}

// No solution is left within 64 bits.
_Noreturn static void exhaust_within_limit(Engine *e) {
    e->limit_reached = e->limit_reached || !refute_root(e);
    exhaust(e);
}

void assume_guard(Engine *e) {
    assert(e->level == 0 && e->has_open_bounds);
    if (is_false(e, e->guard))
        exhaust_within_limit(e);
    decide(e, literal_atom(e->guard));
    VEC_EACH (parked, e->parked)
        schedule(e, *parked);
}

void trace_conflict_to_guard(Engine *e) {
    if (e->limit_reached)
        return;
    trace_to_decisions(e);
    VEC_EACH (position, e->analysis.learnt)
        e->limit_reached |= *position == position_of(e, e->guard);
}

void fail_at_root(Engine *e) {
    assert(e->level == 0);
    if (e->limit_in_reason)
        exhaust_within_limit(e);
    exhaust(e);
}
