// Boolean functions as clauses. Each returns a literal that is equivalent to the result.
#ifndef POST_GATES_H
#define POST_GATES_H

#include "post/call.h"

Lit gate_any(Engine *e, const Lit *inputs, u32 count);
Lit gate_or(Engine *e, Lit a, Lit b);
Lit gate_and(Engine *e, Lit a, Lit b);
Lit gate_xor(Engine *e, Lit a, Lit b);
Lit gate_if(Engine *e, Lit condition, Lit then, Lit otherwise);

// condition -> some input is true.
void add_conditional_clause(Engine *e, Lit condition, const Lit *inputs, u32 count);
// The constraint is that some input is true; if `negated`, that none is.
void post_any(Engine *e, const Call *call, const Lit *inputs, u32 count, bool negated);
// The constraint is a != b.
void post_xor(Engine *e, const Call *call, Lit a, Lit b);

#endif
