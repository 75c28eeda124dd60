// Which variables follow from which.
#ifndef MODEL_DEFINITIONS_H
#define MODEL_DEFINITIONS_H

#include "model/constraints.h"

// Whether the constraint's other variables leave this root at most one value: it is a reified
// constraint's literal, a function's result, or part of an equation, and occurs just once.
bool determines(const Model *m, const Constraint *c, Term root);

void find_definitions(Model *m);

// In a concluded model: the constraint that defines the root, or null.
static inline const Constraint *definition_of(const Model *m, Term root) {
    u32 index = m->definitions.constraints[root];
    return index == NONE ? NULL : constraint_at(m, index);
}

#endif
