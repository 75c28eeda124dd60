// The constraints on literals.
#include "engine/encodings/gates.h"
#include "lower/call.h"

static Lit *lowered_literals(Engine *e, const Call *call) {
    Lit *literals = SCRATCH(e, Lit, call->constraint->count);
    for (u32 i = 0; i < call->constraint->count; i++)
        literals[i] = lowered_literal(e, literals_of(call->model, call->constraint)[i]);
    return literals;
}

void post_any(Engine *e, const Call *call, const Lit *inputs, u32 count, bool negated) {
    Lit trivial = trivial_any(e, inputs, count);
    if (trivial != NONE) {
        post_as_literal(e, call, trivial ^ negated);
        return;
    }
    Lit holds = when_holds(e, call);
    Lit fails = when_fails(e, call);
    link_any(e, inputs, count, negated ? fails : holds, negated ? holds : fails);
}

void lower_clause(Engine *e, const Call *call) {
    post_any(e, call, lowered_literals(e, call), call->constraint->count, false);
}

void lower_at_most_one(Engine *e, const Call *call) {
    const Lit *literals = lowered_literals(e, call);
    add_at_most_one(e, literals, call->constraint->count);
    if (call->kind == KIND_EXACTLY_ONE)
        add_clause(e, literals, call->constraint->count);
}

void lower_xor(Engine *e, const Call *call) {
    const Lit *inputs = lowered_literals(e, call);
    Lit first = call->constraint->count ? inputs[0] : LIT_FALSE, rest = LIT_FALSE;
    for (u32 i = 1; i < call->constraint->count; i++)
        rest = gate_xor(e, rest, inputs[i]);
    Lit trivial = trivial_xor(e, first, rest);
    if (trivial != NONE) {
        post_as_literal(e, call, trivial);
        return;
    }
    Lit holds = when_holds(e, call);
    link_xor(e, first, rest, holds, when_fails(e, call));
}
