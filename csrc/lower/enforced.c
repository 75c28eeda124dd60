// A global with an enforcement literal. Its propagators cannot be switched off, so its meaning is
// checked instead, once all its variables are fixed.
#include "lower/call.h"
#include "model/meaning.h"

typedef struct {
    Term root;
    View view;
} Checked;

typedef struct {
    Propagator base;
    const Constraint *constraint;
    Lit enabled;
    u32 count;
    Checked variables[];
} Check;

static bool propagate_check(Engine *e, Propagator *self) {
    const Check *check = (Check *)self;
    i64 *values = e->terms->checked_values;
    for (u32 i = 0; i < check->count; i++, e->stats.ticks++) {
        if (!is_fixed(e, check->variables[i].view))
            return true;
        values[check->variables[i].root] = lb(e, check->variables[i].view);
    }
    if (is_false(e, check->enabled) ||
        body_holds(&(Valuation){model_of(e), values, &e->context}, check->constraint))
        return true;
    for (u32 i = 0; i < check->count; i++)
        because_fixed(e, check->variables[i].view);
    return set_literal(e, negate(check->enabled), stored_reason(e));
}

static const PropagatorType CHECK = {
    .name = "check", .priority = PRIORITY_COSTLY, .propagate = propagate_check};

void lower_enforced(Engine *e, const Call *call) {
    const Model *m = call->model;
    if (call->kind == KIND_INDEXICALS)
        refuse_malformed_program(e, call);
    if (!e->terms->checked_values)
        e->terms->checked_values = ALLOCATE(e, i64, m->terms.size);
    size_t count = 0;
    EACH_BODY_TERM (term, m, call->constraint)
        count += !term_is_fixed(m, term);
    Check *check = new_propagator(e, &CHECK, sizeof(Check) + count * sizeof(Checked));
    check->constraint = call->constraint;
    check->enabled = when_holds(e, call);
    EACH_BODY_TERM (term, m, call->constraint) {
        if (term_is_fixed(m, term))
            continue;
        Checked variable = {root_of(m, term), term_view(e, root_of(m, term))};
        check->variables[check->count++] = variable;
        subscribe_fixed(e, &check->base, variable.view, WAKE_ALWAYS);
    }
}
