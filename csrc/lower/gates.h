#ifndef LOWER_GATES_H
#define LOWER_GATES_H

#include "engine/encodings/gates.h"
#include "lower/call.h"

// The constraint is that some input is true; if `negated`, that none is.
void post_any(Engine *e, const Call *call, const Lit *inputs, u32 count, bool negated);
// The constraint is a != b.
void post_xor(Engine *e, const Call *call, Lit a, Lit b);

#endif
