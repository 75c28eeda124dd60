// Creating Booleans and integers.
#ifndef ENGINE_CORE_VARIABLES_H
#define ENGINE_CORE_VARIABLES_H

#include "engine/core/state.h"

// Per-literal arrays move, so hold no pointer into them across this call.
Lit new_literal(Engine *e);
// Returns a Boolean that nothing refers to any more.
void recycle_literal(Engine *e, Lit literal);
// At the root. Bounds at or beyond VALUE_LIMIT are open; an empty domain ends the search.
Var new_variable(Engine *e, i128 lower, i128 upper);
// A 0/1 integer that is 1 exactly when the literal is true.
Var variable_of_literal(Engine *e, Lit literal);

void create_constants(Engine *e);
void free_variables(Engine *e);

#endif
