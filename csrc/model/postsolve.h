// Eliminating variables, and giving them values again.
//
// A variable gets its value from one place only: a solver, its root, or the steps that eliminated
// it. So a rule that changes what a variable means has to eliminate it and go on with a new one.
#ifndef MODEL_POSTSOLVE_H
#define MODEL_POSTSOLVE_H

#include "model/constraints.h"

// Whether the search can do without it.
static inline bool may_eliminate(const Model *m, Term root) {
    return is_variable(m, root) && !(m->terms.items[root].flags & (TERM_KEPT | TERM_PINNED)) &&
           (m->objective == NONE || root_of(m, m->objective) != root);
}

// Both remove the constraint, which must not change afterwards. No other may keep the variable.
// The constraint determines the root, and always gives it a value of its domain.
void eliminate_defined(Model *m, u32 constraint, Term root);
// For each clause that has the literal, in bounded variable elimination (Eén and Biere, 2005). The
// literal is false unless one of them needs it. With NONE for the clause, there is no such clause.
void eliminate_in_clause(Model *m, u32 clause, Literal literal);

#endif
