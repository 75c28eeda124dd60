// Boolean functions as clauses. Each returns a literal that is equivalent to the result.
#ifndef ENGINE_ENCODINGS_GATES_H
#define ENGINE_ENCODINGS_GATES_H

#include "engine/encodings/encoding.h"

Lit gate_any(Engine *e, const Lit *inputs, u32 count);
Lit gate_or(Engine *e, Lit a, Lit b);
Lit gate_and(Engine *e, Lit a, Lit b);
Lit gate_xor(Engine *e, Lit a, Lit b);
Lit range_literal(Engine *e, Operand x, Range range);

// condition -> some input is true.
void add_conditional_clause(Engine *e, Lit condition, const Lit *inputs, u32 count);

// The one literal that the function comes down to, or NONE.
Lit trivial_any(const Engine *e, const Lit *inputs, u32 count);
Lit trivial_xor(const Engine *e, Lit a, Lit b);
// some -> an input is true, and none -> no input is.
void link_any(Engine *e, const Lit *inputs, u32 count, Lit some, Lit none);
// differ -> a != b, and agree -> a = b.
void link_xor(Engine *e, Lit a, Lit b, Lit differ, Lit agree);

#endif
