// How many literals and clauses an encoding may take.
#ifndef ENGINE_CORE_SIZE_LIMITS_H
#define ENGINE_CORE_SIZE_LIMITS_H

#include "engine/core/view.h"

// Whether a domain is small enough to give each value a literal without being asked to.
bool is_encodable(const Engine *e, View x);
// Whether the budget allows this many more clauses where a propagator would also do.
bool affords_clauses(const Engine *e, i128 count);

#endif
