#include "lower/gates.h"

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

void post_xor(Engine *e, const Call *call, Lit a, Lit b) {
    Lit trivial = trivial_xor(e, a, b);
    if (trivial != NONE) {
        post_as_literal(e, call, trivial);
        return;
    }
    Lit holds = when_holds(e, call);
    link_xor(e, a, b, holds, when_fails(e, call));
}
