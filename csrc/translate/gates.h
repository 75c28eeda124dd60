// Boolean functions as constraints. Each returns a literal that is equivalent to the result, and
// makes a new one only if no input will do. Constant inputs must be LITERAL_TRUE or LITERAL_FALSE.
#ifndef TRANSLATE_GATES_H
#define TRANSLATE_GATES_H

#include "model/constraints.h"

// A new literal that is true exactly if the constraint holds.
Literal reify(Model *m, Constraint *c);
Literal literal_or(Model *m, Literal a, Literal b);
Literal literal_any(Model *m, const Literal *inputs, u32 count);
Literal literal_xor(Model *m, Literal a, Literal b);
Literal literal_if(Model *m, Literal condition, Literal then, Literal otherwise);
Literal literal_equals(Model *m, Term x, i64 value);
Literal literal_same(Model *m, Term x, Term y);
Literal literal_at_most(Model *m, Term x, Term y);

static inline Literal literal_and(Model *m, Literal a, Literal b) {
    return negation(literal_or(m, negation(a), negation(b)));
}

#endif
