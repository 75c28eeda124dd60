// If "x >= a gives x >= b" with b > a, and every link of that argument still holds when both of its
// bounds are raised alike, then x has no finite value: the side conditions alone are a conflict.
#include "engine/core/cycles.h"

#include "engine/core/propagator.h"

static bool link_follows(const Engine *e, Reason reason, Var source) {
    if (reason.kind == REASON_EDGE)
        return reason.owner == source;
    if (reason.kind != REASON_LAZY)
        return false;
    const Propagator *propagator = e->propagators.items[reason.owner];
    return propagator->type->follows && propagator->type->follows(propagator, reason.data, source);
}

// Replaces `at` by the latest bound that it follows; the rest of its reason stays in the
// explanation.
static bool step_back(Engine *e, Antecedent *at) {
    Entry entry = e->trail[at->position];
    if (weakest_equivalent_bound(e, entry.subject, at->bound) != at->bound)
        return false;
    u32 start = e->antecedents.size;
    explain_entry(e, at->position, at->bound);
    Antecedent *latest = NULL;
    for (u32 i = start; i < e->antecedents.size; i++) {
        Antecedent *antecedent = &e->antecedents.items[i];
        Entry source = e->trail[antecedent->position];
        if (!antecedent->via_literal && (!latest || antecedent->position > latest->position) &&
            link_follows(e, entry.reason, source.subject))
            latest = antecedent;
    }
    if (!latest)
        return false;
    *at = *latest;
    *latest = e->antecedents.items[--e->antecedents.size];
    return true;
}

// Brent's cycle detection (1980): compare with a checkpoint that moves at powers of two.
bool find_creeping_cycle(Engine *e, u32 position, u64 steps) {
    assert(entry_at(e, position).is_bound);
    e->reason_start = e->antecedents.size;
    Antecedent at = {e->changes[position].bound, position, false};
    Antecedent checkpoint = at;
    for (u64 step = 1; step <= steps && step_back(e, &at); step++) {
        if (e->trail[at.position].subject == e->trail[checkpoint.position].subject &&
            at.bound < checkpoint.bound)
            return true;
        if ((step & (step - 1)) == 0) {
            checkpoint = at;
            e->antecedents.size = e->reason_start;
        }
    }
    e->antecedents.size = e->reason_start;
    e->limit_in_reason = false;
    return false;
}
